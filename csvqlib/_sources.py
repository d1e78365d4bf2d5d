"""The library's source as it was when it was imported, for the keys of caches."""

from __future__ import annotations

import hashlib
import re
from collections.abc import Mapping
from functools import cache
from pathlib import Path

PACKAGE = Path(__file__).parent


def read_sources(package: Path) -> dict[str, bytes]:
    """Each module's source, by a name such as "search.tree" or "search.__init__"."""
    return {
        ".".join(file.relative_to(package).with_suffix("").parts): file.read_bytes()
        for file in sorted(package.rglob("[!.]*.py"))
    }


# Read now: by the time that a key is wanted, the files may differ from the code that runs.
SOURCES = read_sources(PACKAGE)

_IMPORT = re.compile(r"^from (\.+)([\w.]*) import (\([^)]*|.*)", re.MULTILINE)


def reachable(module: str, sources: Mapping[str, bytes]) -> list[str]:
    """``module``, and all of the package that its top level imports, however indirectly."""
    found, waiting = set(), [module]
    while waiting:
        if (name := waiting.pop()) in sources and name not in found:
            found.add(name)
            for dots, path, names in _IMPORT.findall(sources[name].decode()):
                base = name.split(".")[: -len(dots)] + path.split(".") * bool(path)
                inside = ([*base, item] for item in ("__init__", *re.findall(r"\w+", names)))
                waiting += map(".".join, (base, *inside) if base else list(inside)[1:])
    return sorted(found)


@cache
def stamp(module: str) -> str:
    """A short hash of all the source that a module, such as "search.tree", can call or read."""
    text = b"".join(SOURCES[name] for name in reachable(module, SOURCES))
    return hashlib.sha256(text).hexdigest()[:10]
