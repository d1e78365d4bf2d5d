"""Packing points into jobs, and running one: ``jobs RECORD STORE POINTS_AS_JSON``."""

from __future__ import annotations

import json
import math
import resource
import sys
from dataclasses import asdict, dataclass
from itertools import chain
from typing import TYPE_CHECKING

from csvqlib.experiments.points import BOUNDS, FLOORS, Point, result
from csvqlib.experiments.versions import digest
from csvqlib.support import write_text

if TYPE_CHECKING:  # a job does without the YAML and schema libraries
    from csvqlib.experiments.sweeps import Sweep

    from .settings import Settings

_PACKED_SECONDS = 20  # a process takes a second or two to start
LONG_SECONDS = 120
# The chapters that run a study of their own, and about how long it takes at a million samples.
_STUDY_MINUTES = {"02b": 1.5, "13": 14, "13b": 4.5, "13d": 27, "15": 8}


def seconds(point: Point) -> float:
    """A rough single-thread time, fitted to the run in docs/performance.md."""
    if point.scheme in BOUNDS:
        return 5.0 * point.sparsity**2 if point.scheme == "converse bound" else 0.0
    if point.builder:  # unknown, and a job of its own, so that an edit reruns no other
        return _PACKED_SECONDS + point.samples / 500
    options = point.options
    millions = point.samples / 1e6
    total = millions * (1 + point.n / 8)
    if options.get("estimator") == "mmse" or point.scheme == "MMSE floor":
        total += millions * math.comb(point.n, point.sparsity) * (6e-3 if point.noise_var else 2e-3)
    if point.scheme in FLOORS or "SSC" in point.scheme:
        return total
    if "BPDQ" in point.scheme:
        solves = min(point.test_samples, 2 ** sum(point.codec().bits))
        return total + 0.3 + 2e-3 * solves * (point.n / 32) ** 2
    if point.scheme == "Orbit-CS":
        return total + point.n / 2 * millions**0.5
    scale = 0.012 if point.scheme == "COVQ-CS" else 0.07
    search = sum(2 + scale * 2 ** (0.72 * bits) for bits in point.codec().bits) * point.n / 32
    passes = options.get("max_iter", 30) / 30 * (1.7 if point.eps else 1)
    passes += 12 * (options.get("init") == "anneal") + options.get("refine", 0) / 2
    return total + point.train_samples / 1e6 * search * passes


@dataclass
class Job:
    """Points that one process computes in turn, and a guess at their time."""

    points: list[Point]
    seconds: float

    @property
    def name(self) -> str:
        """Changes with the points and the numerical code, so that stale results are never used."""
        kind = "long" if self.seconds > LONG_SECONDS else "short"
        return f"{kind}-{digest([point.key for point in self.points])}"

    @property
    def mem_mb(self) -> int:
        """Measured peaks are under 400 MB plus eight float64 copies of the largest set."""
        return 500 + max(point.samples * (point.n + point.m) for point in self.points) * 64 // 10**6

    @property
    def minutes(self) -> int:
        """A time limit, with room for a machine four times slower."""
        return 5 + math.ceil(4 * self.seconds / 60)

    @property
    def argument(self) -> str:
        return json.dumps([asdict(point) for point in self.points])


def plan(sweep: Sweep) -> list[Job]:
    """A job for each costly point, and shared jobs for the cheap ones."""
    jobs = []
    packed = Job([], 0.0)
    # In order of x, neighbours share their data.
    for point in chain.from_iterable(zip(*sweep.curves.values(), strict=True)):
        cost = seconds(point)
        if cost > _PACKED_SECONDS:
            jobs.append(Job([point], cost))
            continue
        if not packed.points or packed.seconds > _PACKED_SECONDS or len(packed.points) == 100:
            packed = Job([], 0.0)
            jobs.append(packed)
        packed.points.append(point)
        packed.seconds += cost
    return jobs


def study_minutes(notebook: str, samples: int) -> float:
    """About how long a notebook computes, besides the points of its sweeps."""
    return _STUDY_MINUTES.get(notebook.partition("_")[0], 0) * samples / 1e6


def expected_seconds(rule: str, job: Job | None, settings: Settings) -> float:
    """For the progress line: about how long any of the Snakefile's jobs takes."""
    if job:
        return 1 + job.seconds
    kind, _, name = rule.partition("_")
    if kind == "notebook":
        return 7 + 60 * study_minutes(name, settings.samples)
    return {"kernels": 15.0, "sweep": 3.0}.get(kind, 0.5)


def _peak_mib() -> int:
    unit = 2**20 if sys.platform == "darwin" else 2**10
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss // unit


def main(record: str, store: str, points: str) -> None:
    batch = [Point(**fields) for fields in json.loads(points)]
    for point in batch:
        result(point, store)
    write_text(record, json.dumps({"peak_mib": _peak_mib(), "points": [p.key for p in batch]}))


if __name__ == "__main__":
    main(*sys.argv[1:])
