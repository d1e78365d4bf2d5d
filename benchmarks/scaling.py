"""csvqlib beside itself: a noisy channel, the exact MMSE, large orbits and more samples."""

from __future__ import annotations

import tracemalloc

import numpy as np

import csvqlib as cs
from csvqlib.design.lloyd import Stop, TrainingSet, lloyd

from .peers import ITERATIONS, LARGE, SMALL
from .timing import report, timed


def noisy(count: int) -> None:
    x, _ = SMALL.sample(count, seed=1)
    data, start = TrainingSet(x, x), cs.COVQ(15, init="split").fit(x).codebooks[0]

    def iteration(eps: float) -> float:
        arguments = (data, start, cs.BSC(eps), Stop(0, ITERATIONS), np.random.default_rng(0))
        return timed(lloyd, *arguments)[0] / ITERATIONS

    report("a Lloyd iteration, R=15, eps=0.01", "ours at eps=0", iteration(0.01), iteration(0))


def mmse(count: int) -> None:
    for noise in (0, 0.005):
        x, y = cs.SensingModel(LARGE.phi, 3, noise).sample(count, seed=1)
        cs.mmse(LARGE.phi, y[:10], 3, noise)
        exact = timed(cs.mmse, LARGE.phi, y, 3, noise, runs=1)
        greedy = timed(cs.omp, LARGE.phi, y, 3)
        quality = (cs.nmse(x, estimates).nmse_db for _, estimates in (exact, greedy))
        report(f"MMSE, N=32, K=3, noise {noise}", "our OMP", exact[0], greedy[0], *quality)


def orbits(count: int) -> None:
    """About 40,000 leaders, from too few training vectors and from enough."""
    model = cs.SensingModel(np.eye(256), 5)
    test = model.sample(count // 20, seed=2)
    for size in (count // 50, count // 2):
        train = model.sample(size, seed=1)
        codecs = [cs.scheme(name, model, 60) for name in ("Orbit-CS", "SSC")]
        ours, theirs = (timed(codec.fit, *train)[0] for codec in codecs)
        quality = (cs.evaluate(codec, *test).nmse_db for codec in codecs)
        work = f"train Orbit-CS, N=256, K=5, R=60, {size:,} vectors"
        report(work, "our SSC", ours, theirs, *quality)


def samples(count: int) -> None:
    print("\n| Train R=12, N=12, K=2, 25 iterations | Seconds | Peak MiB beyond the input |")
    print("|---|--:|--:|")
    for size in (count, 10 * count):
        x, _ = SMALL.sample(size, seed=1)
        fit = cs.COVQ(12, init="split", tol=0, max_iter=ITERATIONS).fit
        seconds, _ = timed(fit, x)
        tracemalloc.start()
        fit(x)
        peak = tracemalloc.get_traced_memory()[1] / 2**20
        tracemalloc.stop()
        print(f"| {size:,} vectors | {seconds:.3g} | {peak:.0f} |", flush=True)
