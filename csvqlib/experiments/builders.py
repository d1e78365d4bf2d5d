"""A sweep's curve from a user's file: ``builder: FILE.py:FUNCTION``."""

from __future__ import annotations

import ast
import sys
from collections.abc import Callable
from functools import cache
from pathlib import Path
from types import ModuleType
from typing import Any

from ..channels import Channel
from ..codec import Codec
from ..model import SensingModel
from .versions import digest, essence


def located(builder: str) -> str:
    """The builder's name with an absolute path, which holds in any working folder."""
    file, name = _parts(builder)
    return f"{file.resolve()}:{name}"


def function_name(builder: str) -> str:
    return builder.rpartition(":")[2]


def _parts(builder: str) -> tuple[Path, str]:
    file, _, name = builder.rpartition(":")
    if not file.endswith(".py") or not name.isidentifier():
        raise ValueError(f"builder must look like my_file.py:my_function, got {builder!r}")
    if not (path := Path(file).expanduser()).is_file():
        raise ValueError(f"the builder's file {file} does not exist; paths start at {Path.cwd()}")
    return path, name


def _sources(file: Path) -> dict[Path, bytes]:
    """The file, and the modules and packages beside it that it imports, however indirectly."""
    found: dict[Path, bytes] = {}
    waiting = [file]
    while waiting:
        if (path := waiting.pop()) in found or not path.is_file():
            continue
        found[path] = path.read_bytes()
        try:
            nodes = list(ast.walk(ast.parse(found[path], path)))
        except SyntaxError as error:
            raise ValueError(f"{path}, line {error.lineno}: {error.msg}") from None
        names = [a.name for node in nodes if isinstance(node, ast.Import) for a in node.names]
        names += [node.module for node in nodes if isinstance(node, ast.ImportFrom) and node.module]
        for top in {name.partition(".")[0] for name in names} - {"csvqlib"}:
            waiting += [file.with_name(f"{top}.py"), *file.with_name(top).rglob("*.py")]
    return dict(sorted(found.items()))


def version(builder: str) -> str:
    """A hash of the builder's code, blind to comments and to where the file is."""
    file, name = _parts(builder)
    return digest([name, essence(file.read_bytes()), *map(essence, _sources(file).values())])


@cache
def _module(file: Path, version: str) -> ModuleType:
    """Run the file afresh for each ``version``, so that a live notebook sees edits too."""
    sources = _sources(file)
    for name, loaded in list(sys.modules.items()):
        if name != "__main__" and Path(getattr(loaded, "__file__", None) or "") in sources:
            del sys.modules[name]
    if str(file.parent) not in sys.path:
        sys.path.append(str(file.parent))
    module = sys.modules[f"builder_{version}"] = ModuleType(f"builder_{version}")
    module.__file__ = str(file)
    exec(compile(sources[file], file, "exec"), vars(module))
    return module


def build(
    builder: str, model: SensingModel, rate: int | list[int], channel: Channel, options: Any
) -> Codec:
    """Call the user's function, and check that its codec keeps to the point's setting."""
    file, name = _parts(builder)
    function: Callable[..., Any] | None = getattr(_module(file, version(builder)), name, None)
    if not callable(function):
        raise ValueError(f"{file} has no function {name}(model, rate, channel)")
    phi, codec = model.phi.copy(), function(model, rate, channel, **options)
    if not isinstance(codec, Codec):
        raise TypeError(f"{name} must return a codec, as from scheme; got {type(codec).__name__}")
    if codec.model.phi.shape != phi.shape:
        raise ValueError(f"{name} must use the model that it is given, of shape {phi.shape}")
    if sum(codec.bits) > (allowed := sum(rate) if isinstance(rate, list) else rate):
        raise ValueError(f"{name}'s codec sends {sum(codec.bits)} bits, but the rate is {allowed}")
    return codec
