"""COVQ-CS with our departures from the paper undone, one at a time."""

from __future__ import annotations

import numpy as np

from .._checks import Floats
from ..channels import BSC
from ..design.lloyd import Stop, TrainingSet, lloyd, paper_design, split
from ..design.tables import Cells, expected
from ..estimators.omp import omp
from ..evaluation import decibels
from ..experiments.points import Point
from ..quantizers.covq import COVQ

_SIMULATED_STEPS = 10


class _Whole(TrainingSet):
    def enough_for(self, cells: int, rng: np.random.Generator) -> TrainingSet:
        return self


class _FirstSmallGain(Stop):
    def reached(self, history: list[float], per_cell: float) -> bool:
        return len(history) > 1 and history[-1] >= history[-2] * (1 - self.tol)


def variants(point: Point) -> dict[str, float]:
    """The NMSE in dB of a COVQ-CS point as we run it and of each variant, averaged exactly over
    the channel. "indices never sent" is a percentage."""
    (x, y), (x_test, y_test) = point.data("train"), point.data("test")
    seen, seen_test = (omp(point.model.phi, a, point.sparsity) for a in (y, y_test))
    data, test = TrainingSet(seen, x), TrainingSet(seen_test, x_test)
    bits, channel, clean = int(np.sum(point.rate)), BSC(point.eps), BSC(0.0)
    defaults = COVQ(bits)
    stop = Stop(defaults.tol, defaults.max_iter)

    def rng() -> np.random.Generator:
        return np.random.default_rng(point.seed)

    def score(codebook: Floats, on: TrainingSet = test) -> float:
        return decibels(lloyd(on, codebook, channel, Stop(0, 1), rng()).distortion / on.energy)

    ours = paper_design(data, bits, channel, stop, rng())

    iterates = [split(data, bits, clean, rng())]
    for link in (clean, channel) if point.eps else (clean,):
        rule = _FirstSmallGain(*stop)
        lloyd(data, iterates[-1], link, rule, rng(), lambda c, _: iterates.__setitem__(0, c))

    simulated, flips = ours.codebook, rng()
    for _ in range(_SIMULATED_STEPS if point.eps else 0):
        sent = data.search.nearest(*expected(simulated, channel))
        received = sent ^ (flips.random((len(x), bits)) < point.eps) @ 2 ** np.arange(bits)
        simulated = Cells(x, 2**bits).assign(received).centroids(clean, simulated)[0]

    whole = paper_design(_Whole(seen, x), bits, channel, stop, rng())
    return {
        "as we run it": (usual := score(ours.codebook)),
        "stopped at the first small gain": score(iterates[0]),
        "split on every vector": score(whole.codebook),
        "simulated flips in training": score(simulated),
        "tested on the training set": score(ours.codebook, data),
        "divided by K": usual + decibels(test.energy / point.sparsity),
        "indices never sent": 100 * (1 - len(np.unique(ours.labels)) / 2**bits),
    }
