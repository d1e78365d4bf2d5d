"""Rewrite the results that the README and the docs quote, from the committed CSVs.

A quote lies between ``<!-- quote: NAME -->`` and ``<!-- end -->``.
"""

from __future__ import annotations

import re
from collections.abc import Callable
from functools import cache, partial
from pathlib import Path

import pandas as pd

from csvqlib.course import committed
from csvqlib.experiments import real_tables
from csvqlib.experiments.tables import to_markdown
from csvqlib.report import claims, departures, improvements, summaries
from csvqlib.support import write_text

from . import ROOT


@cache
def _verdicts() -> pd.DataFrame:
    return claims.verdicts(committed)


def _claims(topic: str) -> str:
    return claims.as_markdown(_verdicts()[_verdicts()["Topic"] == topic])


def _table(make: Callable[[claims.Reader], pd.DataFrame]) -> Callable[[], str]:
    return lambda: to_markdown(make(committed))


QUOTES: dict[str, Callable[[], str]] = {
    "tolerances": lambda: claims.TOLERANCES,
    "tally": lambda: claims.tally(_verdicts()),
    **{f"claims_{topic}": partial(_claims, topic) for topic in claims.TOPICS},
    "stages": _table(summaries.stages),
    "luck": _table(summaries.luck),
    "exact_luck": lambda: summaries.exact_luck(committed),
    "departures": _table(departures.table),
    "empty_cells": _table(departures.empty_cells),
    "draws": _table(summaries.gain_ranges),
    "longer": _table(summaries.longer_training),
    "headlines": _table(improvements.headlines),
    "options": _table(improvements.option_costs),
    "starts": _table(improvements.starts),
    "limits": _table(improvements.limits),
    "map": _table(improvements.map_summary),
    "map_costs": _table(improvements.design_costs),
    "photo_gains": _table(real_tables.photo_gains),
    "photo_channels": _table(real_tables.photo_channels),
    "ecg_channel": _table(real_tables.ecg_channel),
    "ecg_measurements": _table(real_tables.ecg_measurements),
    **{name: _table(partial(real_tables.radio, name=name)) for name in ("radio9", "radio10")},
    "uep_ecg": _table(real_tables.uep_ecg),
    "uep_photo": _table(real_tables.uep_photo),
    "real_summary": _table(real_tables.summary),
    "uep_steps": _table(real_tables.uep_steps),
    "uep_mismatch": _table(real_tables.uep_mismatch),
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
