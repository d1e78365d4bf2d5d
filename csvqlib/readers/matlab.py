"""MATLAB's binary .mat files, up to v7."""

from __future__ import annotations

from functools import partial
from typing import IO, Any

import numpy as np

from .._files import PathLike
from .._npy import guarded
from .variables import Variable, check_shape, dense

_NUMERIC = ("double", "single", "logical", "sparse", "int", "uint")
_WORKSPACE = "__function_workspace__"  # the bytes behind MATLAB's objects and function handles


def variables(path: PathLike, file: IO[bytes]) -> dict[str, Variable]:
    """What the file holds, from its variables' headers alone."""
    from scipy.io import matlab  # slow to import

    def load(name: str, shape: tuple[int, ...]) -> np.ndarray:
        check_shape(path, shape)
        with guarded(path, matlab.MatReadError):
            array = matlab.loadmat(file, variable_names=[name])[name]
            if isinstance(array, str):  # how loadmat reports a variable that it cannot read
                raise ValueError(array)
        return dense(path, array)

    with guarded(path, matlab.MatReadError):
        hdf5 = matlab.matfile_version(file)[0] == 2
        listing = [] if hdf5 else _listing(file)
    if hdf5:
        raise ValueError(f"{path} is a MATLAB v7.3 (HDF5) file; save it again with save -v7")
    return {
        name: Variable(shape=shape, load=partial(load, name, shape))
        if kind.startswith(_NUMERIC)
        else Variable("text" if kind in ("char", "string") else kind)
        for name, shape, kind in listing
        if name != _WORKSPACE
    }


def _listing(file: IO[bytes]) -> list[tuple[str, Any, str]]:
    """``whosmat`` fails on a file with an object, such as a string or a table: list each alone."""
    from scipy.io import matlab

    try:
        return matlab.whosmat(file)
    except TypeError:
        parts = matlab.varmats_from_mat(file)
    listing = []
    for name, part in parts:
        try:
            listing += matlab.whosmat(part)
        except TypeError:
            record = matlab.loadmat(part)[name][0]
            if "s0" in record.dtype.names:  # its name and its class
                listing.append((record["s0"].decode(), (), record["s2"].decode()))
            else:
                listing.append((name, (), "object"))
    return listing
