"""Supports: finding them, and numbering them by the combinatorial number system."""

from __future__ import annotations

import math

import numpy as np

from ._checks import Floats, Ints
from ._runtime import kernel


@kernel
def largest(vectors: Floats, count: int) -> Ints:
    """The places, (samples, count), of each row's largest magnitudes, largest first.

    Ties go to the first place, on every CPU; ``argpartition`` does not promise that.
    """
    places, sizes = np.empty((len(vectors), count), dtype=np.int64), np.empty(count)
    for row in range(len(vectors)):
        sizes[:] = -1
        for column in range(vectors.shape[1]):
            size, slot = abs(vectors[row, column]), count - 1
            if size > sizes[slot]:
                while slot > 0 and size > sizes[slot - 1]:
                    sizes[slot], places[row, slot] = sizes[slot - 1], places[row, slot - 1]
                    slot -= 1
                sizes[slot], places[row, slot] = size, column
    return places


def _binomials(n: int, k: int) -> Ints:
    # Entries that overflow are never part of a rank that fits.
    return np.array([min(math.comb(top, k), 2**63 - 1) for top in range(n)], dtype=np.int64)


def rank_subsets(places: Ints, n: int) -> Ints:
    """Number (samples, k) increasing subsets of ``range(n)`` from 0 to C(n, k) - 1.

    >>> rank_subsets(np.array([[0, 1], [0, 2], [1, 2], [0, 3]]), 4)
    array([0, 1, 2, 3])
    """
    ranks = np.zeros(len(places), dtype=np.int64)
    for column in range(places.shape[1]):
        ranks += _binomials(n, column + 1)[places[:, column]]
    return ranks


def unrank_subsets(ranks: Ints, n: int, k: int) -> Ints:
    """The (samples, k) increasing subsets with these (samples,) ranks."""
    places = np.empty((len(ranks), k), dtype=np.int64)
    for column in reversed(range(k)):
        table = _binomials(n, column + 1)
        places[:, column] = np.searchsorted(table, ranks, side="right") - 1
        ranks = ranks - table[places[:, column]]
    return places
