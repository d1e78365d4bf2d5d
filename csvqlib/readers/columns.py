"""The option ``columns``: picking by name or by number."""

from __future__ import annotations

import numbers
import unicodedata
from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np

Columns = list[str | int]


def as_columns(columns: Any) -> Columns:
    """Return a list of names and numbers. One name or number stands for a list of one."""
    many = isinstance(columns, Iterable) and not isinstance(columns, str | bytes)
    items = list(columns) if many else [columns]
    for item in items:
        if isinstance(item, bool) or not isinstance(item, str | numbers.Integral):
            raise TypeError(f"columns must be a list of names or whole numbers, got {item!r}")
    if not items:
        raise ValueError("columns is empty; name at least one, or pass None for all")
    return [str(item) if isinstance(item, str) else int(item) for item in items]


def positions(columns: Columns, names: Sequence[str], width: int) -> list[int]:
    """Where each column is among ``width``, which have ``names`` or none."""
    found = []
    for column in columns:
        if isinstance(column, int):
            if not -width <= column < width:
                raise ValueError(
                    f"columns has {column}, but the {width} columns are numbered 0 to {width - 1}"
                )
            found.append(column % width)
        elif not names:
            raise ValueError(
                f"columns has {column!r}, but no header names the {width} columns; "
                "pick them by number, from 0"
            )
        elif len(matches := _matches(column, names)) == 1:
            found += matches
        elif count := len(matches):
            raise ValueError(
                f"the name {column!r} is ambiguous: {count} columns have it; use numbers"
            )
        else:
            raise ValueError(f"no column is named {column!r}; the names are {listed(names)}")
    return found


def folded(name: str) -> str:
    """A name without its case, its padding or the way its accents are stored."""
    return unicodedata.normalize("NFKC", name).casefold().strip()


def _matches(column: str, names: Sequence[str]) -> list[int]:
    exact = [k for k, name in enumerate(names) if name == column]
    return exact or [k for k, name in enumerate(names) if folded(name) == folded(column)]


def listed(items: Sequence[str | int]) -> str:
    """A list as it would be typed, with the middle of a long one left out."""
    shown = [repr(item) for item in items]
    return f"[{', '.join(shown if len(shown) <= 8 else [*shown[:4], '...', *shown[-2:]])}]"


def from_array(array: np.ndarray, columns: Columns) -> np.ndarray:
    """The columns of a matrix, or the fields of a record array."""
    if (names := array.dtype.names) and array.ndim == 1:
        fields = [names[k] for k in positions(columns, names, len(names))]
        for name in fields:
            if array[name].dtype.kind not in "biufc":
                raise ValueError(f"the field {name!r} is not numeric; leave it out of columns")
        return np.column_stack([array[name] for name in fields])
    if array.ndim > 2:
        return array  # refused later, by its shape
    array = np.atleast_2d(array)
    return array[:, positions(columns, (), array.shape[1])]
