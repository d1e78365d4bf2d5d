"""One page that shows every figure that a run has made."""

from __future__ import annotations

import html
import os
import re
from pathlib import Path
from urllib.parse import quote

from csvqlib._files import write_text

from .catalog import NOTEBOOKS
from .settings import Settings

_PAGE = """<!doctype html>
<html lang="en">
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>csvq figures</title>
<style>
body {{ font: 16px/1.5 sans-serif; max-width: 56em; margin: 2em auto; padding: 0 1em; }}
img {{ max-width: 100%; }}
h2 {{ margin: 2em 0 0; }}
</style>
<h1>csvq figures</h1>
<p>At most {samples:,} vectors a point, seed {seed}.</p>
{sections}
</html>
"""


def write(settings: Settings) -> Path | None:
    """Write ``index.html`` beside the executed notebooks, if there is a figure to show."""
    page, sections = Path(settings.scratch, "index.html"), []
    makers = {name: notebook.name for notebook in NOTEBOOKS for name in notebook.figures}
    numbered = {name: int(name[3:]) for name in makers if re.fullmatch(r"fig\d+", name)}

    def link(file: Path) -> str:
        return quote(os.path.relpath(file, page.parent))

    for name in dict.fromkeys(
        [*sorted(numbered, key=numbered.__getitem__), *makers, *settings.sweeps]
    ):
        if (picture := Path(settings.output, f"{name}.png")).exists():
            files = {"PDF": picture.with_suffix(".pdf"), "CSV": picture.with_suffix(".csv")}
            files["notebook"] = page.parent / "notebooks" / f"{makers.get(name)}.ipynb"
            links = (f'<a href="{link(f)}">{kind}</a>' for kind, f in files.items() if f.exists())
            title = html.escape(f"Fig. {numbered[name]}" if name in numbered else name)
            image = f'<img src="{link(picture)}" alt="{title}">'
            sections.append(f"<h2>{title}</h2>\n<p>{' · '.join(links)}</p>\n{image}")
    if not sections:
        return None
    text = _PAGE.format(samples=settings.samples, seed=settings.seed, sections="\n".join(sections))
    write_text(page, text)
    return page
