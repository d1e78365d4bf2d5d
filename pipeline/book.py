"""Build the static site from the README, the docs and the committed notebooks: ``book FOLDER``."""

from __future__ import annotations

import shutil
import sys
import tempfile
from pathlib import Path

from sphinx.cmd.build import build_main

from . import ROOT

ASSETS = Path(__file__).with_name("assets")

CONTENTS = """
```{toctree}
:hidden:
:glob:
:caption: The course

notebooks/*
```

```{toctree}
:hidden:
:glob:
:caption: The manual

docs/*
```
"""


def main(folder: str) -> None:
    with tempfile.TemporaryDirectory() as scratch:
        # The repository's layout, so that the same relative links work here and on a forge.
        source, site = Path(scratch, "source"), Path(scratch, "site")
        for name in ("docs", "notebooks", "figures", "config"):
            shutil.copytree(
                ROOT / name, source / name, ignore=shutil.ignore_patterns(".*", "build")
            )
        for name in ("LICENSE", "CITATION.cff"):
            shutil.copy(ROOT / name, source)
        readme = (ROOT / "README.md").read_text(encoding="utf-8")
        (source / "index.md").write_text(readme + CONTENTS, encoding="utf-8")
        options = ["-q", "-W", "-c", str(ASSETS), "-d", str(Path(scratch, "cache"))]
        if build_main([*options, str(source), str(site)]):
            sys.exit("the book has the faults listed above")
        shutil.copytree(site, folder, dirs_exist_ok=True)


if __name__ == "__main__":
    main(*sys.argv[1:])
