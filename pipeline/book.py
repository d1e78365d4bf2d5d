"""Build the site and the PDF from the committed notebooks and the docs: ``book FOLDER``."""

from __future__ import annotations

import itertools
import os
import re
import shutil
import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import nbformat
from nbformat.v4 import new_markdown_cell
from sphinx.cmd.build import build_main

from csvqlib.support import write_text

from . import ROOT, captions, frames, typeset, volume

ASSETS = Path(__file__).with_name("assets")
FRONT = "notebooks/index.md"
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
            file
            for kind in ("ipynb", "md", "rst")
            for file in ROOT.glob(f"{folder}/[!.]*.{kind}")
            if file != ROOT / FRONT
        )
        for caption, folder in _PARTS.items()
    }
    readme = (ROOT / "README.md").read_text("utf-8")
    parts["The manual"].sort(key=lambda page: readme.rfind(f"(docs/{page.name})") % len(readme))
    parts["The manual"].insert(0, ROOT / "README.md")
    return parts


def _fold(cell: Any) -> str | None:
    return next((_FOLDS[tag] for tag in cell.metadata.get("tags", []) if tag in _FOLDS), None)


def _with_captions_apart(cells: list[Any]) -> Iterator[Any]:
    """The cells, with the caption of a folded picture in a cell that folds with it."""
    for before, cell in itertools.pairwise([new_markdown_cell(), *cells]):
        if _fold(before) and cell.cell_type == "markdown" and captions.CAPTION.match(cell.source):
            caption, _, cell.source = cell.source.partition("\n\n")
            yield new_markdown_cell(caption, metadata={"tags": before.metadata.tags})
        if cell.source:
            yield cell


def _headings(file: Path) -> str:
    """Enough of a page for links to it to work."""
    if file.suffix == ".ipynb":
        notebook = nbformat.read(file, 4)
        lines = [cell.source.partition("\n")[0] for cell in notebook.cells if "outputs" not in cell]
        notebook.cells = [new_markdown_cell(line) for line in lines if line.startswith("#")]
        return nbformat.writes(notebook)
    text = file.read_text("utf-8")
    if file.suffix == ".rst":
        return text.partition("\n\n")[0]
    return "\n\n".join(re.findall(r"^#+ .*", text, re.MULTILINE))


class Source:
    """Sphinx's input. It has the repository's layout, so a link works here as on a forge."""

    def __init__(self, folder: Path, site: Path) -> None:
        self.folder, self.site = folder, site
        self.pages = {ROOT / FRONT: folder / "index.md"}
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
            if link[4] and file.name == "references.md":  # Sphinx finds only headings
                return f'<a href="{target.removesuffix(".md")}.html{link[4]}">{link[2]}</a>'
            return f"{link[1]}[{link[2]}]({target}{link[4] or ''})"

        return _LINK.sub(follow, text)

    def _chapter(self, file: Path) -> str:
        notebook, cells = nbformat.read(file, 4), []
        for label, group in itertools.groupby(_with_captions_apart(notebook.cells), _fold):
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

    def write(self, only: Path | None = None) -> None:
        """Write every page, or ``only`` one and the headings of the others."""
        for file, page in list(self.pages.items()):
            write_text(page, self.text(file) if only in (None, file) else _headings(file))
        with open(self.folder / "index.md", "a", encoding="utf-8") as index:
            for caption, files in contents().items():
                names = "\n".join(map(page_name, files))
                names = names.replace("README", "Install and run <README>")
                index.write(f"\n```{{toctree}}\n:hidden:\n:caption: {caption}\n\n{names}\n```\n")


def pages() -> list[Path]:
    """The source of every page, in reading order."""
    return [ROOT / FRONT, *itertools.chain(*contents().values())]


def page_name(file: Path) -> str:
    """A page's path in the site, without ".html"."""
    return "index" if file == ROOT / FRONT else file.relative_to(ROOT).with_suffix("").as_posix()


def _finish(file: Path, site: Path) -> None:
    """Typeset what Sphinx made of a page, and put a notebook beside its page."""
    html = site / f"{page_name(file)}.html"
    page = typeset.parse(html.read_text("utf-8"))
    typeset.tables(page.article)
    typeset.link_pictures(page.article)
    typeset.link_equations(page.article, "../" * page_name(file).count("/") + "notebooks/")
    typeset.bind_punctuation(page.article)
    if file.suffix == ".ipynb":
        shutil.copy(file, html.parent)
        link = f'<a href="{file.name}" download>{file.relative_to(ROOT).as_posix()}</a>'
        note = f'<p class="notebook">Run this page yourself: it is the notebook {link}.</p>'
        page.article.h1.insert_after(typeset.parse(note))
    write_text(html, str(page))


def _build(site: Path, only: Path | None = None) -> None:
    with tempfile.TemporaryDirectory() as scratch:
        source = Path(scratch, "source")
        Source(source, site).write(only)
        options = ["-q", "-W", "-c", str(ASSETS), "-d", str(Path(scratch, "cache"))]
        if build_main([*options, str(source), str(site)]) and not only:
            raise ValueError("the book has the faults listed above")
    for file in [only] if only else pages():
        _finish(file, site)


def build_page(name: str, site: Path) -> Path:
    """Build one page, to look at. Sphinx's warnings do not stop it. Returns the page's file."""
    known = {page_name(file).removeprefix("notebooks/"): file for file in pages()}
    if name not in known:
        raise ValueError(f"there is no page {name!r}; the pages are {', '.join(known)}")
    _build(site, known[name])
    return site / f"{page_name(known[name])}.html"


def _bind(site: Path) -> None:
    """Write the course as one PDF, and offer it on the front page."""
    if volume.write(site, ["index", *map(page_name, contents()["The course"])]):
        front = typeset.parse((site / "index.html").read_text("utf-8"))
        note = f'<p class="notebook">This book is also <a href="{volume.NAME}">one PDF</a>.</p>'
        front.article.h1.insert_after(typeset.parse(note))
        write_text(site / "index.html", str(front))


def main(folder: str) -> None:
    with tempfile.TemporaryDirectory() as site:
        try:
            _build(Path(site))
        except ValueError as error:
            sys.exit(str(error))
        _bind(Path(site))
        Path(folder, volume.NAME).unlink(missing_ok=True)  # it shows an older book
        shutil.copytree(site, folder, dirs_exist_ok=True)


if __name__ == "__main__":
    main(*sys.argv[1:])
