"""Grouping rows by a small integer key."""

from __future__ import annotations

import numpy as np

from .._checks import Ints
from .._runtime import kernel


@kernel
def sort_by_key(keys: Ints, size: int) -> tuple[Ints, Ints]:
    """A stable counting sort: the rows with key k are ``order[bounds[k] : bounds[k + 1]]``."""
    bounds = np.zeros(size + 2, dtype=np.int64)
    for key in keys:
        bounds[key + 2] += 1
    for key in range(size):
        bounds[key + 2] += bounds[key + 1]
    order = np.empty(len(keys), dtype=np.int64)
    for row in range(len(keys)):
        order[bounds[keys[row] + 1]] = row
        bounds[keys[row] + 1] += 1
    return order, bounds[:-1]
