"""Opening a file: undoing its compression under the size limits, and telling its format."""

from __future__ import annotations

import importlib
import io
import os
import re
import zipfile
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from typing import IO

from .. import _npy
from .._files import PathLike
from .._npy import check_size, guarded
from . import text

_HEAD = 512
_CHUNK = 2**20
_MOST_LAYERS = 3
_COMPRESSORS = {rb"\x1f\x8b": "gzip", rb"BZh[1-9](1AY&SY|\x17rE8P)": "bz2", rb"\xfd7zXZ\0": "lzma"}
_MAT = rb"MATLAB [57]\.\d MAT-file|.{124}(\0[\1\2]IM|[\1\2]\0MI)"
_FOREIGN = {
    rb"\x89HDF\r\n": "an HDF5 file; save the matrix as .npy, or with save -v7",
    rb"Octave-1-[LB]": "in Octave's own binary format; save it again with save -v7",
    rb"RD[XAB][23]\n|X\n\0\0\0[\2\3]": "an R data file; save the matrix with write.csv",
    rb"PAR1\x15|ARROW1\0": "a Parquet or Feather file; save the table as CSV",
    rb"\x80[\2-\5]": "a Python pickle, which is never loaded; save the matrix with numpy.save",
    rb"\xd0\xcf\x11\xe0": "an Excel workbook; save the sheet as CSV",
    rb"\x28\xb5\x2f\xfd|7z\xbc\xaf|Rar!\x1a|(?s:.{257})ustar[\0 ]": (
        "a zstd, 7z, RAR or tar archive; unpack it first"
    ),
}


@contextmanager
def opened(path: PathLike) -> Iterator[tuple[str, IO[bytes]]]:
    """The format ("npy", "npz", "mat" or "text") and the plain bytes, as a seekable file."""
    name = os.fspath(path)
    with ExitStack() as stack:
        file: IO[bytes] = stack.enter_context(open(path, "rb"))
        for _ in range(_MOST_LAYERS + 1):
            size = file.seek(0, os.SEEK_END)
            file.seek(0)
            kind = _format(path, name, file.read(_HEAD))
            file.seek(0)
            check_size(path, size, _limit(kind))
            if kind in _COMPRESSORS.values():
                inner = importlib.import_module(kind).open(file)
            elif kind == "npz" and (member := _only_member(path, file)):
                name = member
                with guarded(path):
                    archive = stack.enter_context(zipfile.ZipFile(file))
                    inner = archive.open(member)
            else:
                file.seek(0)
                yield kind, file
                return
            file = _unpacked(path, name, stack.enter_context(inner))
    raise ValueError(f"{path} is compressed more than {_MOST_LAYERS} times over; unpack it first")


def _format(path: PathLike, name: str, head: bytes) -> str:
    for magic, module in _COMPRESSORS.items():
        if re.match(magic, head):
            return module
    if head.startswith((b"PK\3\4", b"PK\5\6")):
        return "npz"
    if head.startswith(b"\x93NUMPY"):
        return "npy"
    for magic, what in _FOREIGN.items():
        if re.match(magic, head):
            raise ValueError(f"{path} is {what}")
    # Version 4 has no signature, but starts with a small integer; save -ascii also writes .mat.
    old = re.search(r"\.mat(\.(gz|bz2|xz))*$", name, re.IGNORECASE) and b"\0\0" in head[:4]
    return "mat" if old or re.match(_MAT, head, re.DOTALL) else "text"


def _limit(kind: str) -> int:
    return text.MAX_TEXT_BYTES if kind == "text" else _npy.MAX_BYTES


def _only_member(path: PathLike, file: IO[bytes]) -> str | None:
    """The one file in a zip archive, or None if the archive is an .npz."""
    with guarded(path):
        names = zipfile.ZipFile(file).namelist()
    names = [name for name in names if not re.search(r"/$|^__MACOSX/|\.DS_Store$", name)]
    if not names or any(name.endswith(".npy") for name in names):
        return None
    if {"[Content_Types].xml", "mimetype"} & set(names):
        raise ValueError(f"{path} is a workbook or an office document; save the sheet as CSV")
    if len(names) > 1:
        raise ValueError(f"{path} is ambiguous: it holds the files {names[:8]}; unpack one")
    return names[0]


def _unpacked(path: PathLike, name: str, stream: IO[bytes]) -> IO[bytes]:
    """Decompress no further than the limit of the format inside: declared sizes can be wrong."""
    plain, limit = io.BytesIO(), None
    while True:
        with guarded(path, Exception):  # each decompressor has exceptions of its own
            chunk = stream.read(_CHUNK)
        if not chunk:
            return plain
        limit = limit or _limit(_format(path, name, chunk[:_HEAD]))
        if plain.tell() + len(chunk) > limit:
            raise ValueError(f"{path} is too large: it unpacks to over {limit} bytes, the limit")
        plain.write(chunk)
