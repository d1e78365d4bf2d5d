"""A plain full search that counts its own arithmetic, to test sections IV-C and V-C."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

from .._checks import Floats
from ..channels import Channel
from ..design.tables import expected, squared_norms


class Work(NamedTuple):
    """The indices of one vector, the operations that found them, and the floats that were read."""

    indices: list[int]
    operations: int
    floats: int


def counted_search(vector: Floats, codebooks: Sequence[Floats], channel: Channel) -> Work:
    """Encode by (8), or by (24) in stages, one addition, product or comparison at a time.

    As in the paper, whatever does not depend on the vector is prepared beforehand, for free.
    """
    operations = 0

    class Counted(float):
        def _step(self, result: float) -> Counted:
            nonlocal operations
            operations += 1
            return Counted(result)

        def __add__(self, other: float) -> Counted:
            return self._step(float(self) + float(other))

        def __mul__(self, other: float) -> Counted:
            return self._step(float(self) * float(other))

        def __lt__(self, other: float) -> bool:
            return bool(self._step(float(self) < float(other)))

    rest, indices, floats = list(map(Counted, vector)), [], 0
    for stage, codebook in enumerate(codebooks, start=1):
        means, variances = expected(codebook, channel)
        constants, slopes = squared_norms(means) + variances, -2 * means
        costs = []
        for constant, slope in zip(constants.tolist(), slopes.tolist(), strict=True):
            cost = Counted(constant)
            for entry, weight in zip(rest, slope, strict=True):
                cost = cost + entry * weight
            costs.append(cost)
        indices.append(min(range(len(costs)), key=costs.__getitem__))
        floats += constants.size + slopes.size
        if stage < len(codebooks):  # this stands for the third term of (24)
            rest = [entry + -mean for entry, mean in zip(rest, means[indices[-1]], strict=True)]
    return Work(indices, operations, floats)
