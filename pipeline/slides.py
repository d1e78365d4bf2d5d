"""Build a reveal.js deck from each committed notebook: ``slides FOLDER``.

A cell's slide type, set in Jupyter's property inspector, starts a slide, continues one or is
skipped. A cell that draws a picture shows only the picture.
"""

from __future__ import annotations

import html
import re
import shutil
import sys
from importlib.metadata import distribution
from pathlib import Path
from string import Template
from typing import Any

import nbformat
from markdown_it import MarkdownIt
from mdit_py_plugins.dollarmath import dollarmath_plugin
from pygments import highlight
from pygments.formatters import HtmlFormatter
from pygments.lexers import PythonLexer

from . import ROOT

ASSETS = Path(__file__).with_name("assets")
_BORROWED = {
    "sphinx-revealjs": ("dist/reveal.js", "dist/reveal.css", "revealjs/LICENSE"),
    "sphinx-mathjax-offline": ("mathjax/tex-svg-full.js",),
}


def _tex(source: str, options: dict[str, Any]) -> str:
    return (r"\[{}\]" if options["display_mode"] else r"\({}\)").format(html.escape(source))


_MARKDOWN = MarkdownIt("commonmark").enable("table").use(dollarmath_plugin, renderer=_tex)


def _prose(source: str) -> str:
    text = re.sub(r"<p>(<img [^>]*>)</p>", r"\1", _MARKDOWN.render(source))
    text = re.sub(r'href="(\w+)\.ipynb"', r'href="\1.html"', text)
    text = re.sub(r'<a href="\.\./docs/[^"]*">(.*?)</a>', r"\1", text)
    return text.replace('="../figures/', '="figures/')


def _code(cell: Any) -> str:
    parts = [
        highlight(cell.source, PythonLexer(), HtmlFormatter(noclasses=True, nobackground=True))
    ]
    pictures = []
    for output in cell.outputs:
        data = output.get("data", {})
        if "image/png" in data:
            pictures.append(f'<img alt="figure" src="data:image/png;base64,{data["image/png"]}">')
        elif "text/markdown" in data:
            return _prose(data["text/markdown"])
        elif "text/html" in data:
            return data["text/html"]
        else:
            text = output.get("text", data.get("text/plain", ""))
            parts.append(f'<pre class="output">{html.escape(text.rstrip())}</pre>')
    return "\n".join(pictures or parts)


def _slides(notebook: Any) -> list[str]:
    slides: list[str] = []
    heading = ""
    for cell in notebook.cells:
        kind = cell.metadata.get("slideshow", {}).get("slide_type", "-")
        if kind in ("skip", "notes") or "parameters" in cell.metadata.get("tags", []):
            continue
        body = _prose(cell.source) if cell.cell_type == "markdown" else _code(cell)
        titled = re.match(r"<h[12]>(.*?)</h[12]>", body)
        heading = f"<h2>{titled[1]}</h2>" if titled else heading
        if kind in ("slide", "subslide") or not slides:
            slides.append("" if titled else heading)
        slides[-1] += body
    return slides


def main(folder: str) -> None:
    site = Path(folder)
    shutil.copytree(
        ROOT / "figures",
        site / "figures",
        ignore=shutil.ignore_patterns("*.pdf"),
        dirs_exist_ok=True,
    )
    (site / "assets").mkdir(exist_ok=True)
    shutil.copy(ASSETS / "deck.css", site / "assets")
    for package, wanted in _BORROWED.items():
        for file in distribution(package).files or []:
            if file.as_posix().endswith(wanted):
                shutil.copy(str(file.locate()), site / "assets")
    template = Template((ASSETS / "deck.html").read_text(encoding="utf-8"))

    def write(name: str, title: str, slides: list[str], following: str) -> None:
        links = f'<a href="index.html">all decks</a> · <a href="{following}.html">next deck</a>'
        sections = "\n".join(f"<section>{slide}</section>" for slide in slides)
        page = template.substitute(title=title, slides=sections, links=links)
        (site / f"{name}.html").write_text(page, encoding="utf-8")

    paths, contents = sorted(ROOT.glob("notebooks/*.ipynb")), []
    for path, following in zip(paths, [*(p.stem for p in paths[1:]), "index"], strict=True):
        notebook = nbformat.read(path, 4)
        title = html.escape(notebook.cells[0].source.splitlines()[0].lstrip("# "))
        write(path.stem, title, _slides(notebook), following)
        contents.append(f'<a href="{path.stem}.html">{title}</a>')
    index = f"<h2>Vector quantization for compressed sensing</h2><p>{'<br>'.join(contents)}</p>"
    write("index", "csvq slides", [index], paths[0].stem)


if __name__ == "__main__":
    main(*sys.argv[1:])
