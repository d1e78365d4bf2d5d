"""Reading a user's matrix from .npy, .npz, .mat or delimited text."""

from __future__ import annotations

import math
import os
from collections.abc import Callable
from pathlib import Path
from typing import Any

from .._checks import Floats, as_choice, as_int, as_rows
from .._files import PathLike
from .._npy import DAMAGE, check_size, read_archive, read_array
from .text import MAX_TEXT_BYTES, parse_text

_NUMERIC_CLASSES = ("double", "single", "logical", "sparse", "int", "uint")


def read_matrix(
    path: PathLike,
    *,
    variable: str | None = None,
    delimiter: str | None = None,
    decimal: str | None = None,
    skip_lines: int | None = None,
) -> Floats:
    """Read a matrix of finite real numbers, (rows, columns). A 1-D array becomes one row.

    The format is told from the content. A file that could mean two things raises ``ValueError``,
    which names the line and the option that settles it.

    Parameters
    ----------
    path : str or path
        A .npy, .npz or MATLAB .mat (up to v7) file, or delimited text.
    variable : str
        The array to take from an .npz or .mat file that has several.
    delimiter : str
        For text: one character. A space stands for any run of blanks.
    decimal : "." or ","
        For text: the decimal mark.
    skip_lines : int
        For text: the number of lines above the data.
    """
    if delimiter is not None and (not isinstance(delimiter, str) or len(delimiter) != 1):
        raise ValueError(f"delimiter must be one character, got {delimiter!r}")
    decimal = decimal if decimal is None else as_choice("decimal", decimal, (".", ","))
    skip_lines = skip_lines if skip_lines is None else as_int("skip_lines", skip_lines)
    size = os.path.getsize(path)
    check_size(path, size)
    with open(path, "rb") as file:
        start = file.read(8)
        file.seek(0)
        if start.startswith(b"PK\x03\x04"):
            array = _from_archive(path, variable)
        elif (
            start.startswith((b"MATLAB 5", b"MATLAB 7"))
            or Path(path).suffix.lower() == ".mat"
            and _is_mat(path)
        ):
            array = _from_mat(path, variable)
        elif variable is not None:
            raise ValueError(f"{path} has no named arrays, so variable={variable!r} does not apply")
        elif start.startswith(b"\x93NUMPY"):
            array = _guarded(path, lambda: read_array(file, size))
        else:
            check_size(path, size, MAX_TEXT_BYTES)
            try:
                array = parse_text(file.read(), delimiter, decimal, skip_lines)
            except ValueError as error:
                raise ValueError(f"{path}: {error}") from None
    if array.dtype.kind not in "biufc":
        raise ValueError(f"{path} holds {array.dtype} values, which are not numeric")
    if not array.size:
        raise ValueError(f"{path} holds an empty array, of shape {array.shape}")
    return as_rows(str(path), array[None] if array.ndim == 1 else array)


def _guarded(path: PathLike, read: Callable[[], Any], *also: type[Exception]) -> Any:
    faults: tuple[type[Exception], ...] = (*DAMAGE, TypeError, *also)
    try:
        return read()
    except faults as error:
        raise ValueError(f"{path} is truncated, damaged or foreign: {error}") from error


def _choose(path: PathLike, shapes: dict[str, tuple[int, ...]], variable: str | None) -> str:
    """The variable named, or the only one that is more than a single number."""
    if variable in shapes:
        return str(variable)
    arrays = [name for name, shape in shapes.items() if math.prod(shape) > 1] or list(shapes)
    if variable is None and len(arrays) == 1:
        return arrays[0]
    if not shapes:
        raise ValueError(f"{path} holds no numeric array; save a spreadsheet as CSV")
    listed = ", ".join(f"{name!r} {shape}" for name, shape in shapes.items())
    cause = "is ambiguous" if variable is None else f"has no array {variable!r}"
    raise ValueError(f"{path} {cause}: it holds {listed}; choose one with variable=")


def _from_archive(path: PathLike, variable: str | None) -> Any:
    arrays = read_archive(path)
    if {"data", "format", "shape"} <= arrays.keys():
        raise ValueError(f"{path} is a SciPy sparse matrix; save its .toarray() instead")
    shapes = {name: array.shape for name, array in arrays.items() if array.dtype.kind in "biufc"}
    return arrays[_choose(path, shapes, variable)]


def _is_mat(path: PathLike) -> bool:
    """MATLAB's ``save -ascii`` also writes files named .mat; the binary ones hold zero bytes."""
    with open(path, "rb") as file:
        return b"\0" in file.read(512)


def _from_mat(path: PathLike, variable: str | None) -> Any:
    from scipy.io import matlab  # slow to import

    name = os.fspath(path)
    if _guarded(path, lambda: matlab.matfile_version(name), matlab.MatReadError)[0] == 2:
        raise ValueError(f"{path} is a MATLAB v7.3 (HDF5) file; save it again with save -v7")
    listing = _guarded(path, lambda: matlab.whosmat(name), matlab.MatReadError)
    shapes = {key: shape for key, shape, kind in listing if kind.startswith(_NUMERIC_CLASSES)}
    key = _choose(path, shapes, variable)
    check_size(path, 8 * math.prod(shapes[key]))
    array = _guarded(path, lambda: matlab.loadmat(name, variable_names=[key])[key])
    return array.toarray() if hasattr(array, "toarray") else array
