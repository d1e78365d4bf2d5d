"""Bind the built pages of the course into one PDF."""

from __future__ import annotations

import io
import json
import posixpath
import sys
import tempfile
from html import escape
from pathlib import Path
from string import Template
from typing import Any, NamedTuple
from urllib.parse import urlparse

from pypdf import PdfReader, PdfWriter

from csvqlib.support import atomic_write

from . import ROOT, handouts, typeset

NAME = "csvq.pdf"
_TEMPLATE = Path(__file__).with_name("assets") / "volume.html"


class Heading(NamedTuple):
    id: str
    title: str


class Part(NamedTuple):
    """One page of the site, with ids and links that hold in the whole volume."""

    heading: Heading
    sections: list[Heading]
    html: str


def _id(name: str, fragment: str = "") -> str:
    return "-".join(filter(None, ["p", posixpath.basename(name), fragment]))


def _stills(demo: Any) -> str:
    """A demonstration as it opens, with its first slider halfway, and at the other end."""
    texts, labels = json.loads(demo["data-frames"]), demo.select("label")
    ranges = [label.input["data-values"].split() for label in labels]
    opening = [int(label.input["value"]) for label in labels]
    last = len(ranges[0]) - 1
    stops = dict.fromkeys([opening[0], last // 2, last - opening[0]])
    html = ""
    for stop in stops:
        positions = [stop, *opening[1:]]
        frame, said = 0, []
        for label, values, at in zip(labels, ranges, positions, strict=True):
            frame = frame * len(values) + at
            said.append(f"{label.span.text} = {values[at]}")
        source = f"{posixpath.dirname(demo.img['src'])}/{frame}.webp"
        html += f'<figure><img src="{source}" alt="{escape(texts[frame])}">'
        html += f"<figcaption>{escape(', '.join(said))}</figcaption></figure>"
    return f'<div class="stills" id="{demo.img.get("id", "")}">{html}</div>'


def _for_paper(article: Any) -> None:
    """Drop what is for clicking, and the folded code, but keep the results of asides."""
    for extra in article.select(".headerlink, .toctree-wrapper"):
        extra.decompose()
    for fold in article.select("details.fold"):
        if fold.summary.text.startswith("Aside") or fold.img:
            for extra in fold.select("summary, .cell_input"):
                extra.decompose()
            fold.unwrap()
        else:
            fold.decompose()
    for cell in article.select(".cell"):
        if not cell.text.strip() and not cell.img:  # or a heading would stay behind with it
            cell.decompose()
    for solution in article.select("details"):
        solution["open"] = ""
    for demo in article.select(".demo"):
        demo.replace_with(typeset.parse(_stills(demo)))


def _file_behind(target: str) -> str:
    """The name by which a reader finds a download or a page in the repository, if it has one."""
    if target.startswith("_downloads/"):
        return posixpath.basename(target)
    sources = [f"{target}.md", f"{target}.ipynb"]
    return next((source for source in sources if (ROOT / source).exists()), "")


def _part(site: Path, name: str, names: list[str]) -> Part:
    article = typeset.parse((site / f"{name}.html").read_text("utf-8")).article
    _for_paper(article)

    def in_site(path: str) -> str:
        return posixpath.normpath(posixpath.join(posixpath.dirname(name), path))

    for image in article.select("img"):
        image["src"] = in_site(image["src"])
    for link in article.select("a[href]"):
        address = urlparse(link["href"])
        target = in_site(address.path).removesuffix(".html") if address.path else name
        if address.scheme:
            continue
        if target in names:
            link["href"] = f"#{_id(target, address.fragment)}"
        else:  # the PDF travels without the site
            if file := _file_behind(target):
                link.append(f" [{file}]")
            link.unwrap()
    for element in article.select("[id]"):
        element["id"] = _id(name, element["id"] or "demo")
    article.attrs = {"id": _id(name), "style": f"page: {_id(name)}"}
    sections = [Heading(h2.parent["id"], h2.text) for h2 in article.select("section > h2")]
    return Part(Heading(_id(name), article.h1.text), sections, str(article))


def _print(site: Path, parts: list[Part], numbers: dict[str, int] | None = None) -> PdfReader:
    """Print the volume. With ``numbers``, print only those, in their places in the contents."""
    contents, heads, targets = "", "", ""
    for part in parts:
        id, title = part.heading
        number = numbers[id] if numbers else ""
        contents += f'<a href="#{id}"><span>{escape(title)}</span><b>{number}</b></a>'
        head = json.dumps(title, ensure_ascii=False)
        heads += f"@page {id} {{ @top-center {{ content: {head}; }} }}\n"
        # Chromium records the page of a heading only if something links to it.
        targets += "".join(f'<a href="#{section.id}"></a>' for section in part.sections)
    html = Template(_TEMPLATE.read_text("utf-8")).substitute(
        look="numbers-only" if numbers else "",
        heads=heads,
        contents=contents,
        targets=targets,
        parts="" if numbers else "\n".join(part.html for part in parts),
    )
    # In the site, so that the paths of the pictures hold.
    with tempfile.NamedTemporaryFile("w", encoding="utf-8", suffix=".html", dir=site) as page:
        page.write(html)
        page.flush()
        return PdfReader(io.BytesIO(handouts.printed(Path(page.name))))


def _bound(site: Path, names: list[str]) -> PdfWriter:
    parts = [_part(site, name, names) for name in names]
    printed = _print(site, parts)
    page_of = {page.indirect_reference: k for k, page in enumerate(printed.pages)}
    places = {name.lstrip("/"): place for name, place in printed.named_destinations.items()}
    index = {id: page_of[place.raw_get("/Page")] for id, place in places.items()}
    volume = PdfWriter(clone_from=printed)
    # Page numbers are known only after printing, so they are laid over the contents.
    numbers = _print(site, parts, {id: k + 1 for id, k in index.items()})
    for page, overlay in zip(volume.pages[1:], numbers.pages[1:], strict=False):
        page.merge_page(overlay)
    for part in parts:
        id, title = part.heading
        mark = volume.add_outline_item(title=title, page_number=index[id], is_open=False)
        for id, title in part.sections:
            volume.add_outline_item(title=title, page_number=index[id], parent=mark)
    volume.page_mode = "/UseOutlines"
    return volume


def write(site: Path, names: list[str]) -> bool:
    """Write the named pages as one PDF in ``site``. The site serves without, so a failure warns."""
    try:
        volume = _bound(site, names)
    except handouts.NotPrinted as cause:
        print(f"No {NAME}: {cause}.", file=sys.stderr)
        return False
    with atomic_write(site / NAME) as file:
        volume.write(file)
    return True
