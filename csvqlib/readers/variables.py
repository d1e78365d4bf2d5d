"""Files of named variables: which one is the matrix, and what it may cost to load."""

from __future__ import annotations

import math
from collections.abc import Callable, Mapping
from typing import Any, NamedTuple

import numpy as np

from .. import _npy
from .._files import PathLike

Warn = Callable[[str], None]

# Kinds that cannot hide a matrix, as a struct, a cell or an object can.
_PLAIN = ("text", "function")


class Variable(NamedTuple):
    """A numeric array with its ``shape`` and a function to ``load`` it, or only a ``kind``."""

    kind: str = "array"
    shape: tuple[int, ...] = ()
    load: Callable[[], Any] | None = None


def choose(path: PathLike, name: str | None, warn: Warn, held: Mapping[str, Variable]) -> Any:
    """Load the variable named, or else the only numeric one that is more than a single number."""
    numeric = {key: item.load for key, item in held.items() if item.load}
    boxes = [key for key, item in held.items() if not item.load and item.kind not in _PLAIN]
    if name in numeric:
        return numeric[name]()
    arrays = [key for key in numeric if math.prod(held[key].shape) > 1]
    if not arrays and len(held) == 1:  # beside anything else, a lone number is only a setting
        arrays = list(numeric)
    if name is None and len(arrays) == 1:
        key = arrays[0]
        if boxes and math.prod(held[key].shape) == max(held[key].shape):
            warn(
                f"took the vector {key!r}, but the signals may be inside {boxes[0]!r} "
                f"({held[boxes[0]].kind}), which cannot be read; pass variable={key!r} to confirm"
            )
        return numeric[key]()
    listed = ", ".join(
        f"{key!r} {item.shape if item.load else f'({item.kind})'}" for key, item in held.items()
    )
    if name is not None:
        cause = f"has no array {name!r} of numbers"
    elif arrays:
        cause = "is ambiguous"
    else:
        cause = "holds no numeric array" + (" of more than one number" if numeric else "")
    ways = ["choose one with variable="] if numeric else []
    if boxes or not numeric:
        ways.append("save the matrix as a plain numeric variable of its own")
    raise ValueError(f"{path} {cause}: it holds {listed or 'nothing'}; {', or '.join(ways)}")


def check_shape(path: PathLike, shape: tuple[int, ...]) -> None:
    """Refuse a matrix that would be too large in full, however small its file is."""
    if 8 * max(math.prod(shape), *shape, 1) > _npy.MAX_BYTES:
        raise ValueError(
            f"{path} is too large: a matrix of shape {shape} takes 8 bytes an entry, zeros "
            f"included, and the limit is {_npy.MAX_BYTES} bytes; save a part of it"
        )


def dense(path: PathLike, matrix: Any) -> np.ndarray:
    """A SciPy sparse matrix written out in full. An array stays as it is."""
    if not hasattr(matrix, "toarray"):
        return matrix
    check_shape(path, matrix.shape)
    with _npy.guarded(path):
        if hasattr(matrix, "check_format"):  # toarray writes wherever the indices point
            matrix.check_format(full_check=True)
        return matrix.toarray()
