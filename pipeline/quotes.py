"""Rewrite the results that the README and the docs quote, from the committed CSVs.

A quote lies between ``<!-- quote: NAME -->`` and ``<!-- end -->``.
"""

from __future__ import annotations

import re
from collections.abc import Callable
from pathlib import Path

from csvqlib._files import write_text
from csvqlib.course import committed, wide
from csvqlib.experiments.tables import to_markdown
from csvqlib.report import claims, summaries

from . import ROOT


def _photos() -> str:
    table = wide(committed("photo_psnr"), "eps", "psnr_db")
    return to_markdown(table.rename(index="{:g}".format).reset_index())


QUOTES: dict[str, Callable[[], str]] = {
    "tolerances": lambda: claims.TOLERANCES,
    "tally": lambda: claims.tally(claims.verdicts(committed)),
    "claims": lambda: to_markdown(claims.verdicts(committed)),
    "draws": lambda: to_markdown(summaries.gain_ranges(committed)),
    "longer": lambda: to_markdown(summaries.longer_training(committed)),
    "headlines": lambda: to_markdown(summaries.headlines(committed)),
    "options": lambda: to_markdown(summaries.option_costs(committed)),
    "photos": _photos,
}


def pages() -> list[Path]:
    return [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))]


def updated(text: str) -> str:
    def quote(match: re.Match[str]) -> str:
        return f"<!-- quote: {match[1]} -->\n\n{QUOTES[match[1]]()}\n\n<!-- end -->"

    return re.sub(r"<!-- quote: (\w+) -->.*?<!-- end -->", quote, text, flags=re.DOTALL)


if __name__ == "__main__":
    for page in pages():
        write_text(page, updated(page.read_text("utf-8")))
