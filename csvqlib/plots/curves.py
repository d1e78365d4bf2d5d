"""Curves of a sweep's table, with their 95% intervals."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator, Mapping
from itertools import cycle
from typing import Any

import pandas as pd
from matplotlib.axes import Axes
from matplotlib.ticker import MaxNLocator

from .style import DASHES, LOOKS, OWN_LOOKS, PALETTE, Picture, legend

LABELS = {
    "alpha": r"measurement rate $\alpha = M/N$",
    "m": "measurements $M$",
    "n": "source length $N$",
    "sparsity": "sparsity $K$",
    "rate": "rate $R$ (bits per vector)",
    "eps": r"crossover probability $\epsilon$",
    "true_eps": r"true crossover probability $\epsilon$",
    "noise_var": r"measurement noise variance $\sigma_w^2$",
    "matrix_seed": "draw of the sensing matrix",
    "train_seed": "training seed",
    "distance_db": "distance to the limit (dB)",
    "nmse_db": "NMSE (dB)",
    "psnr_db": "PSNR (dB)",
}


def _looks(table: pd.DataFrame) -> Iterator[tuple[str, pd.DataFrame, dict[str, Any]]]:
    """Each curve's label, rows and line style. A scheme's variants differ in dashes and filling."""
    coded = table["bits"].notna() if "bits" in table else table["scheme"].isin(LOOKS)
    own = [scheme for scheme in table["scheme"][coded].unique() if scheme not in LOOKS]
    known = LOOKS | dict(zip(own, cycle(OWN_LOOKS)))
    seen: Counter[str] = Counter()
    for label, rows in table.groupby("curve", sort=False):
        scheme = rows["scheme"].iloc[0]
        if scheme == "converse bound":
            yield str(label), rows, {"color": ".55", "lw": 3.5, "zorder": 1}
            continue
        family = scheme if scheme in known else "reference"
        repeat = seen[family]
        seen[family] += 1
        look: dict[str, Any] = {"color": ".45", "ls": DASHES[(repeat + 1) % 4]}
        if scheme in known:
            colour, marker = known[scheme]
            if table["scheme"].nunique() == 1 and table["curve"].nunique() > 2:
                colour = PALETTE[repeat % len(PALETTE)]  # one colour would tell nothing apart
            look = {"color": colour, "marker": marker, "ls": DASHES[repeat % 4]}
            look |= {"mfc": "white" if repeat % 2 else colour, "ms": 9 if marker == "*" else 6}
            look |= {"fillstyle": "left", "mfcalt": "white", "ms": 8} if repeat % 4 == 2 else {}
        yield str(label), rows, {"lw": 1.4} | look


def draw(axes: Axes, table: pd.DataFrame, x: str, y: str, title: str, below: bool) -> None:
    """The table's curves on one panel, with a legend beside or ``below`` it."""
    handles = {}
    for label, unsorted, look in _looks(table):
        rows = unsorted.sort_values(x)
        if "low_db" in rows and rows["low_db"].notna().all():
            look |= {"yerr": [rows[y] - rows["low_db"], rows["high_db"] - rows[y]], "capsize": 4}
        handles[label] = axes.errorbar(rows[x], rows[y], elinewidth=0.8, **look)
    axes.set(xlabel=LABELS[x], ylabel=LABELS[y])
    axes.set_title(title, fontsize=11, loc="left", parse_math=False)
    if table[x].dtype.kind == "i":
        axes.xaxis.set_major_locator(MaxNLocator(integer=True))
    legend(axes, list(handles.values()), list(handles), below)


def curves(table: pd.DataFrame, x: str, title: str = "", y: str = "nmse_db") -> Picture:
    """One line for each ``curve`` of the table, against its column ``x``."""
    if x == "m" and table["n"].nunique() == 1:
        table, x = table.assign(alpha=table["m"] / table["n"]), "alpha"
    picture = Picture(7 + 0.08 * table["curve"].str.len().max() + 0.4, 4.8)
    draw(picture.subplots(), table, x, y, title, below=False)
    return picture


def side_by_side(tables: Mapping[str, pd.DataFrame], x: str) -> Picture:
    """A panel of curves for each titled table."""
    picture = Picture(3.5 * len(tables) + 0.5, 5.2)
    panels = picture.subplots(1, len(tables), squeeze=False)[0]
    for axes, (title, table) in zip(panels, tables.items(), strict=True):
        draw(axes, table, x, "nmse_db", title, below=True)
        if axes is not panels[0]:
            axes.set_ylabel("")
    return picture


def spreads(table: pd.DataFrame, xlabel: str, marked: pd.Series | None = None) -> Picture:
    """A row of dots for each column of the table, with a ring at its ``marked`` value."""
    picture = Picture(8.6, 0.38 * table.shape[1] + 1.2)
    axes = picture.subplots()
    for row, name in enumerate(table):
        axes.plot(table[name], [row] * len(table), "o", color="#0072B2", alpha=0.5, ms=7, mew=0)
        if marked is not None:
            axes.plot(marked[name], row, "o", color="#D55E00", mfc="none", ms=12, mew=1.8)
    axes.set_yticks(range(table.shape[1]), table.columns)
    axes.set(xlabel=xlabel, ylim=(table.shape[1] - 0.5, -0.5))
    axes.axvline(0, color=".3", lw=1)
    return picture
