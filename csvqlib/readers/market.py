"""Matrix Market files, through SciPy."""

from __future__ import annotations

import io
import re

import numpy as np

from .._files import PathLike
from .._npy import guarded
from .variables import check_shape, dense

_BANNER = re.compile(r"%MatrixMarket[ \t]+((?:matrix|vector)[ \t].*)", re.IGNORECASE)
_REAL = r"[-+]?(?:(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[ed][-+]?[0-9]+)?|nan|inf|infinity)"
_VALUE = {"real": [_REAL], "double": [_REAL], "pattern": []}


def wrote(text: str) -> bool:
    """Whether the text has the format's banner at its top."""
    return bool(_BANNER.search(text, 0, 2000))


def read(path: PathLike, text: str) -> np.ndarray:
    """The matrix in full, from the coordinate or the array form, with any symmetry."""
    from scipy.io import mmread  # slow to import

    numbered = enumerate(text.lower().split("\n"), start=1)
    lines = [(number, " ".join(line.split())) for number, line in numbered if line.strip()]
    banner = _BANNER.findall(text, 0, 2000)[0].lower().split()
    lines = [(number, line) for number, line in lines if not line.startswith(("%", "#"))]
    with guarded(path):
        if len(banner) != 4 or not lines:
            raise ValueError("it lacks a banner of five words, or a line of sizes")
        _, layout, field, symmetry = banner
        rows, columns, *declared = map(int, lines[0][1].split())
        if min(rows, columns) < 1 or symmetry != "general" and rows != columns:
            raise ValueError(f"a {symmetry} matrix cannot have the shape {rows, columns}")
    if field == "complex":
        raise ValueError(f"{path} is complex; stack its real and imaginary parts as real columns")
    check_shape(path, (rows, columns))

    # mmread keeps what it understands of a line and drops the rest: "1,5" would become 1.
    parts = ["[0-9]+"] * 2 * (layout == "coordinate") + _VALUE.get(field, ["[-+]?[0-9]+"])
    entry = re.compile(" ".join(parts))
    for number, line in lines[1:]:
        if not entry.fullmatch(line):
            raise ValueError(
                f"{path}: line {number}, {line[:40]!r}, is not an entry of a {field} matrix in "
                f"Matrix Market's {layout} form"
            )
    triangle = rows * (rows + (-1 if symmetry == "skew-symmetric" else 1)) // 2
    count = declared[0] if declared else rows * columns if symmetry == "general" else triangle
    body = "\n".join(line for _, line in lines).replace("d", "e").replace("+", "")
    with guarded(path):
        if len(lines) - 1 != count:
            raise ValueError(f"it declares {count} entries and has {len(lines) - 1}")
        matrix = mmread(io.BytesIO(f"%%MatrixMarket {' '.join(banner)}\n{body}\n".encode()))
    if layout == "coordinate" and symmetry != "general":
        listed = matrix.nnz
        matrix.sum_duplicates()
        if matrix.nnz < listed:
            raise ValueError(
                f"{path} is ambiguous: it is marked {symmetry}, but lists an entry twice or on "
                "both sides of the diagonal; keep one triangle, or mark it general"
            )
    return dense(path, matrix)
