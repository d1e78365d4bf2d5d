"""Build the static site from the README, the docs and the committed notebooks: ``book FOLDER``."""

from __future__ import annotations

import itertools
import os
import re
import shutil
import sys
import tempfile
from pathlib import Path
from typing import Any

import nbformat
from nbformat.v4 import new_markdown_cell
from sphinx.cmd.build import build_main

from csvqlib._files import write_text

from . import ROOT, frames

ASSETS = Path(__file__).with_name("assets")
_PARTS = {"The course": "notebooks", "Homework": "homework", "The manual": "docs"}
_FOLDS = {
    "parameters": "Parameters and set-up",
    "setup": "Parameters and set-up",
    "check": "The check, in code",
    "solution": "The solution, checked in code",
    "aside": "Aside: more code and its output",
}
_LISTED = {".py": "python", ".yaml": "yaml", ".toml": "toml", ".md": "text", "": "text"}
_LINK = re.compile(r"(!?)\[((?:[^\[\]]|\[[^\[\]]*\])*)\]\((?!\w+:)([^\s()#]+)(#[^\s()]*)?\)")


def contents() -> dict[str, list[Path]]:
    """The pages of each part, in reading order. The manual follows the README's table."""
    parts = {
        caption: sorted(
            file for kind in ("ipynb", "md", "rst") for file in ROOT.glob(f"{folder}/[!.]*.{kind}")
        )
        for caption, folder in _PARTS.items()
    }
    readme = (ROOT / "README.md").read_text("utf-8")
    parts["The manual"].sort(key=lambda page: readme.rfind(f"(docs/{page.name})") % len(readme))
    return parts


def _fold(cell: Any) -> str | None:
    return next((_FOLDS[tag] for tag in cell.metadata.get("tags", []) if tag in _FOLDS), None)


class Source:
    """Sphinx's input. It has the repository's layout, so a link works here as on a forge."""

    def __init__(self, folder: Path, site: Path) -> None:
        self.folder, self.site = folder, site
        self.pages = {ROOT / "README.md": folder / "index.md"}
        for page in itertools.chain(*contents().values()):
            self.pages[page] = folder / page.relative_to(ROOT)

    def _stage(self, file: Path) -> Path:
        """Bring in a file that a page links to: code and folders become pages of their own."""
        name = file.relative_to(ROOT)
        if file in self.pages:
            return self.pages[file]
        if file.suffix not in _LISTED:
            (self.folder / name).parent.mkdir(parents=True, exist_ok=True)
            return Path(shutil.copy(file, self.folder / name))
        page = self.pages[file] = self.folder / "files" / f"{name}.page.md"
        if file.is_dir():
            names = sorted(entry.name for entry in file.glob("[!._]*"))
            body = self._linked("\n".join(f"- [`{n}`]({n})" for n in names), file, page)
        else:
            body = f"``````{_LISTED[file.suffix]}\n{file.read_text('utf-8')}``````"
        write_text(page, f"---\norphan: true\nnosearch: true\n---\n# `{name}`\n\n{body}\n")
        return page

    def _linked(self, text: str, base: Path, page: Path) -> str:
        """Point the links of a text, written in the folder ``base``, at the book's files."""

        def follow(link: re.Match[str]) -> str:
            file = Path(os.path.normpath(base / link[3]))
            if not (file.exists() and file.is_relative_to(ROOT)):
                return link[0]  # not a link, or a broken one that Sphinx will report
            if file.is_relative_to(ROOT / "homework" / "solutions"):  # not for the students
                return link[2]
            target = Path(os.path.relpath(self._stage(file), page.parent)).as_posix()
            return f"{link[1]}[{link[2]}]({target}{link[4] or ''})"

        return _LINK.sub(follow, text)

    def _chapter(self, file: Path) -> str:
        notebook, cells = nbformat.read(file, 4), []
        for label, group in itertools.groupby(notebook.cells, _fold):
            shown = []
            for cell in group:
                if demo := frames.demo_in(cell):
                    cell = new_markdown_cell(frames.sliders(demo, self.site, "../"))
                elif cell.cell_type == "markdown":
                    cell.source = self._linked(cell.source, file.parent, self.pages[file])
                shown.append(cell)
            if label:
                opening = new_markdown_cell(f'<details class="fold"><summary>{label}</summary>')
                shown = [opening, *shown, new_markdown_cell("</details>")]
            cells += shown
        notebook.cells = cells
        return nbformat.writes(notebook)

    def text(self, file: Path) -> str:
        """A page as Sphinx is to read it."""
        if file.suffix == ".ipynb":
            return self._chapter(file)
        return self._linked(file.read_text("utf-8"), file.parent, self.pages[file])

    def write(self) -> None:
        for file, page in list(self.pages.items()):
            write_text(page, self.text(file))
        with open(self.folder / "index.md", "a", encoding="utf-8") as index:
            for caption, pages in contents().items():
                names = "\n".join(f"{page.parent.name}/{page.stem}" for page in pages)
                index.write(f"\n```{{toctree}}\n:hidden:\n:caption: {caption}\n\n{names}\n```\n")


def main(folder: str) -> None:
    with tempfile.TemporaryDirectory() as scratch:
        source, site = Path(scratch, "source"), Path(scratch, "site")
        try:
            Source(source, site).write()
        except ValueError as error:
            sys.exit(str(error))
        options = ["-q", "-W", "-c", str(ASSETS), "-d", str(Path(scratch, "cache"))]
        if build_main([*options, str(source), str(site)]):
            sys.exit("the book has the faults listed above")
        shutil.copytree(site, folder, dirs_exist_ok=True)


if __name__ == "__main__":
    main(*sys.argv[1:])
