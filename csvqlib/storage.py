"""Saved codecs and quantizers: one .npz file, with a JSON manifest and no pickle.

docs/formats.md describes the format. A change to it needs a new VERSION and a migration.
"""

from __future__ import annotations

import json
from collections.abc import Iterator
from typing import Any

import numpy as np

from ._files import PathLike, atomic_write
from ._npy import DAMAGE, MAX_BYTES, read_archive
from ._parts import Part

FORMAT = "csvqlib"
VERSION = 2  # it adds kinds, and settings with defaults, to version 1


def save(part: Part, path: PathLike) -> None:
    """Write a trained part to exactly ``path``, atomically."""
    arrays: dict[str, Any] = {}
    manifest = {"format": FORMAT, "version": VERSION, "object": _flatten(part, arrays)}
    arrays["manifest"] = np.frombuffer(json.dumps(manifest).encode(), dtype=np.uint8)
    size = sum(array.nbytes + 128 for array in arrays.values())
    if size > MAX_BYTES:
        raise ValueError(f"this would take {size} bytes, and load's limit is {MAX_BYTES}")
    with atomic_write(path) as file:
        np.savez(file, **arrays)


def load(path: PathLike) -> Any:
    """Read the codec or quantizer that its ``save`` method wrote. Nothing in the file is run.

    A truncated, foreign, oversized or newer file raises ``ValueError``.
    """
    with open(path, "rb") as file:
        if file.read(2) != b"PK":
            raise ValueError(f"{path} is not a csvqlib file: it is not an .npz archive")
    arrays = read_archive(path)
    try:
        manifest = json.loads(arrays["manifest"].tobytes())
        ours, version = manifest["format"] == FORMAT, manifest["version"]
    except (KeyError, TypeError, ValueError, RecursionError):
        ours = False
    if not ours:
        raise ValueError(f"{path} is not a csvqlib file: it has no csvqlib manifest")
    if version not in range(1, VERSION + 1):
        raise ValueError(
            f"{path} has format version {version!r}, and this csvqlib reads up to {VERSION}; "
            "upgrade csvqlib to read newer files"
        )
    try:
        part = _rebuild(manifest["object"], arrays)
        if not hasattr(part, "save"):
            raise ValueError("it holds no codec or quantizer")
    except (*DAMAGE, AttributeError, TypeError) as error:
        raise ValueError(f"{path} is damaged: {error}") from error
    return part


def _flatten(value: Any, arrays: dict[str, Any]) -> Any:
    if isinstance(value, Part):
        value._check_fitted()
        return {
            "kind": type(value).__name__,
            "settings": {name: _flatten(item, arrays) for name, item in value._settings().items()},
            "learned": {name: _flatten(getattr(value, name), arrays) for name in value._learned},
        }
    if isinstance(value, np.ndarray):
        name = f"array{len(arrays)}"
        arrays[name] = value
        return {"array": name}
    if isinstance(value, list | tuple):
        return [_flatten(item, arrays) for item in value]
    return value


def _kinds(base: type[Part] = Part) -> Iterator[type[Part]]:
    for kind in base.__subclasses__():
        yield kind
        yield from _kinds(kind)


def _rebuild(value: Any, arrays: dict[str, Any]) -> Any:
    if isinstance(value, list):
        return [_rebuild(item, arrays) for item in value]
    if not isinstance(value, dict):
        return value
    if "array" in value:
        return arrays[value["array"]]
    matches = [kind for kind in _kinds() if kind.__name__ == value["kind"]]
    if not matches:
        raise ValueError(f"it needs the class {value['kind']!r}, which is not imported")
    kind = min(matches, key=lambda match: not match.__module__.startswith(f"{__package__}."))
    part = kind(**{name: _rebuild(item, arrays) for name, item in value["settings"].items()})
    for name in kind._learned:
        setattr(part, name, _rebuild(value["learned"][name], arrays))
    part._restored()
    return part


def stored_bytes(part: Part) -> int:
    """The size of a trained part's arrays."""
    arrays: dict[str, Any] = {}
    _flatten(part, arrays)
    return sum(array.nbytes for array in arrays.values())
