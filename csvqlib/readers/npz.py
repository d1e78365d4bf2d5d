"""NumPy's .npy and .npz files, and SciPy's sparse .npz. Pickled members are never read."""

from __future__ import annotations

import os
import zipfile
from functools import partial
from typing import IO

import numpy as np

from .. import _npy
from .._files import PathLike
from .._npy import check_size, guarded, read_array, read_header
from .variables import Variable, dense

_SPARSE = {"data", "format", "shape"}
_SPARSE_INDICES = {"indices", "row", "offsets", "coords"}


def single(path: PathLike, file: IO[bytes]) -> np.ndarray:
    """The array in a .npy file."""
    size = file.seek(0, os.SEEK_END)
    file.seek(0)
    with guarded(path):
        if not read_header(file, size)[1].hasobject:
            file.seek(0)
            return read_array(file, size)
    raise ValueError(
        f"{path} holds pickled Python objects, which are never loaded; save an array of floats"
    )


def variables(path: PathLike, file: IO[bytes]) -> dict[str, Variable]:
    """What an .npz file holds, from its members' headers alone."""

    def load(member: zipfile.ZipInfo) -> np.ndarray:
        check_size(path, member.file_size, _npy.MAX_BYTES)
        with guarded(path), archive.open(member) as stream:
            return read_array(stream, member.file_size)

    held = {}
    with guarded(path):
        archive = zipfile.ZipFile(file)
        members = [item for item in archive.infolist() if item.filename.endswith(".npy")]
        for member in (item for item in members if not item.filename.startswith("__MACOSX/")):
            with archive.open(member) as stream:
                shape, dtype = read_header(stream, member.file_size)
            if dtype.kind in "biufc":
                item = Variable(shape=shape, load=partial(load, member))
            elif dtype.hasobject:
                item = Variable("pickled objects")
            else:
                item = Variable("text" if dtype.kind in "SUMm" else "records")
            held[member.filename[:-4]] = item
    if held.keys() >= _SPARSE and held.keys() & _SPARSE_INDICES:
        check_size(path, sum(member.file_size for member in members), _npy.MAX_BYTES)
        matrix = _sparse(path, file)
        return {"matrix": Variable(shape=matrix.shape, load=lambda: matrix)}
    return held


def _sparse(path: PathLike, file: IO[bytes]) -> np.ndarray:
    from scipy.sparse import load_npz  # slow to import

    file.seek(0)
    with guarded(path, AttributeError):
        matrix = load_npz(file)
    return dense(path, matrix)
