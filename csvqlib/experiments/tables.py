"""Result tables as CSV files and as text."""

from __future__ import annotations

import io
from collections.abc import Callable

import pandas as pd

Reader = Callable[[str], pd.DataFrame]  # gives a result table by its name


def to_csv(table: pd.DataFrame) -> str:
    """Seven significant digits, which hold on any CPU. Text never starts a spreadsheet formula."""

    def as_text(value: object) -> object:
        formula = isinstance(value, str) and value.startswith(("=", "+", "-", "@", "\t", "\r"))
        return f"'{value}" if formula else value

    safe = table.assign(
        **{name: table[name].map(as_text) for name in table.select_dtypes(exclude="number")}
    )
    return safe.to_csv(index=False, float_format="%.7g", lineterminator="\n")


def from_csv(text: str) -> pd.DataFrame:
    """The reverse of ``to_csv``."""
    words = dict.fromkeys(("curve", "options", "bits"), "str")
    table = pd.read_csv(io.StringIO(text), dtype=words, keep_default_na=False, na_values=[""])
    for name in table.select_dtypes(exclude=["number", "bool"]):
        table[name] = table[name].str.replace(r"^'(?=[-=+@\t\r])", "", regex=True)
    return table


def wide(table: pd.DataFrame, x: str, y: str = "nmse_db") -> pd.DataFrame:
    """A column for each curve, and a row for each value of ``x``."""
    return table.pivot(index=x, columns="curve", values=y)[table["curve"].unique()]


def to_markdown(table: pd.DataFrame) -> str:
    """A Markdown table, with numbers to two decimals."""

    def cell(value: object) -> str:
        return f"{value:.2f}" if isinstance(value, float) else str(value).replace("|", r"\|")

    rows = [table.columns, ["---"] * table.shape[1], *table.itertuples(index=False)]
    return "\n".join(f"| {' | '.join(map(cell, row))} |" for row in rows)
