"""Grouping rows by a small integer key."""

from __future__ import annotations

import numpy as np

from .._checks import Ints
from .._runtime import kernel


def sort_by_key(keys: Ints, size: int) -> tuple[Ints, Ints]:
    """A stable counting sort: the rows with key k are ``order[bounds[k] : bounds[k + 1]]``."""
    order, bounds = np.empty(len(keys), dtype=np.int64), np.zeros(size + 2, dtype=np.int64)
    count_sort(keys, order, bounds)
    return order, bounds[:-1]


@kernel
def count_sort(keys: Ints, order: Ints, bounds: Ints) -> None:
    """``sort_by_key``, into ``order`` and a zeroed ``bounds`` of ``size + 2`` numbers."""
    for key in keys:
        bounds[key + 2] += 1
    for key in range(len(bounds) - 2):
        bounds[key + 2] += bounds[key + 1]
    for row in range(len(keys)):
        order[bounds[keys[row] + 1]] = row
        bounds[keys[row] + 1] += 1
