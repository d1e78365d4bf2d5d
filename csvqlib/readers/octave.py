"""The text that Octave's ``save`` writes by default: named variables, each under a header."""

from __future__ import annotations

import math
import re
from collections.abc import Iterator
from functools import partial

import numpy as np

from .._files import PathLike
from .._npy import guarded
from .variables import Variable, check_shape

# The result of find() wraps its matrix in a second header.
_HEADER = re.compile(
    rb"^[#%] name: (.*)\n(?:[#%] type: lazy_index\s*\n[#%] name: .*\n)?"
    rb"[#%] type: (?:global )?(.*)\n",
    re.MULTILINE,
)
_KEY = re.compile(rb"^[#%] (\w+): *(.*)", re.MULTILINE)
_LENGTH = re.compile(rb"\s*[#%] length: (\d+)[ \t]*\n")
_NUMERIC = re.compile(r".*(matrix|scalar|range)|bool")
_FIRST = re.compile(
    r"^[#%] name: \w+\s*\n[#%] type: (?:global )?"
    r"(?:[\w ]*(?:matrix|string|struct|cell|range|class|lazy_index)\s*\n[#%] "
    r"|[\w ]*(?:scalar|bool|function handle)\s*\n)",
    re.MULTILINE,
)


def wrote(text: str) -> bool:
    """Whether the text starts as Octave's files do. The line that names Octave is optional."""
    return bool(_FIRST.search(text, 0, 2000))


def variables(path: PathLike, text: str) -> dict[str, Variable]:
    """The variables at the top level: not those in cells, structs or function handles."""

    def load(kind: str, body: bytes, shape: tuple[int, ...]) -> np.ndarray:
        if "complex" in kind:
            raise ValueError(f"{path} is complex; stack its real and imaginary parts as columns")
        check_shape(path, shape)
        with guarded(path):
            return _array(kind, body, shape)

    held, nested = {}, 0
    with guarded(path):
        for name, kind, body in _records(text.encode() + b"\n"):
            if nested:
                nested -= 1
            elif _NUMERIC.fullmatch(kind):
                shape = _shape(kind, body)
                held[name] = Variable(shape=shape, load=partial(load, kind, body, shape))
            else:
                held[name] = Variable("text" if "string" in kind else _family(kind))
            if kind == "cell":
                nested += math.prod(_shape(kind, body))
            elif "string" not in kind:
                nested += int(_keys(body).get("length", 0))
        if nested:
            raise ValueError("it ends inside a cell or a struct")
    return held


def _family(kind: str) -> str:
    return next((word for word in ("struct", "function") if word in kind), kind)


def _records(data: bytes) -> Iterator[tuple[str, str, bytes]]:
    """The name, type and body of each value, nested ones included, in the file's order."""
    header = _HEADER.search(data)
    while header:
        name, kind = (group.decode().strip() for group in header.groups())
        start = end = header.end()
        if "string" in kind:  # its characters may look like a header
            end = data.index(b"\n", start)
            while length := _LENGTH.match(data, end):
                end = length.end() + int(length[1])
        header = _HEADER.search(data, end)
        yield name, kind, data[start : header.start() if header else None]


def _keys(body: bytes) -> dict[str, str]:
    return {key.decode(): value.decode().strip() for key, value in _KEY.findall(body[:1000])}


def _words(body: bytes, most: int = -1) -> list[bytes]:
    return re.sub(rb"(?m)^[#%].*", b"", body).replace(b"NA", b"NaN").split(None, most)


def _shape(kind: str, body: bytes) -> tuple[int, ...]:
    keys = _keys(body)
    if "ndims" in keys:
        count = int(keys["ndims"])
        return tuple(map(int, _words(body[:1000], count)[:count]))
    if "range" in kind:
        base, limit, step = map(float, _words(body)[:3])
        # Octave forgives rounding in the last step. With no step, the limit is the length.
        steps = (limit - base) / step * (1 + 3 * np.finfo(float).eps) if step else limit - 1
        return 1, max(math.floor(steps) + 1, 0)
    if "permutation" in kind:
        return (int(keys["size"]),) * 2
    if "matrix" in kind or kind == "cell":
        return int(keys["rows"]), int(keys["columns"])
    return 1, 1


def _array(kind: str, body: bytes, shape: tuple[int, ...]) -> np.ndarray:
    keys = _keys(body)
    values = np.array(_words(body), dtype=float)[int(keys.get("ndims", 0)) :]
    if "float" in kind:  # as the same variable comes from a binary file
        values = values.astype(np.float32)

    def expect(count: int) -> None:
        if len(values) != count:
            raise ValueError(f"a {kind} of shape {shape} has {len(values)} numbers, not {count}")

    if "range" in kind:
        base, limit, step = values[:3]
        points = base + step * np.arange(shape[1])
        return (points.clip(*sorted((base, limit))) if step else points)[None]
    if "sparse" in kind:
        expect(3 * int(keys["nnz"]))
        rows, columns, entries = values.reshape(-1, 3).T
    elif "diagonal" in kind:
        expect(min(shape))
        rows = columns = np.arange(1.0, len(values) + 1)
        entries = values
    elif "permutation" in kind:
        expect(shape[0])
        order, entries = np.arange(1.0, len(values) + 1), np.ones(len(values))
        rows, columns = (values, order) if keys["orient"] == "c" else (order, values)
    else:
        expect(math.prod(shape))
        return values.reshape(shape, order="F" if "ndims" in keys else "C")
    matrix = np.zeros(shape)
    for places, size in zip((rows, columns), shape, strict=True):
        if not np.all((places >= 1) & (places <= size) & (places == places.round())):
            raise ValueError(f"a {kind} has an entry outside its shape {shape}")
    matrix[rows.astype(int) - 1, columns.astype(int) - 1] = entries
    return matrix
