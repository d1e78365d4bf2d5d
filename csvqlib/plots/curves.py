"""Curves of a sweep's table, with their 95% intervals."""

from __future__ import annotations

from collections import Counter
from collections.abc import Mapping
from typing import Any

import pandas as pd
import seaborn as sns
from matplotlib.axes import Axes
from matplotlib.ticker import MaxNLocator

from .style import DASHES, LOOKS, Picture, legend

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
    "nmse_db": "NMSE (dB)",
    "psnr_db": "PSNR (dB)",
}


def _draw(axes: Axes, table: pd.DataFrame, x: str, y: str, title: str, below: bool) -> None:
    seen: Counter[str] = Counter()
    handles = {}
    for label, rows in table.groupby("curve", sort=False):
        scheme, rows = rows["scheme"].iloc[0], rows.sort_values(x)
        family = scheme if scheme in LOOKS else "reference"
        repeat = seen[family]
        seen[family] += 1
        look: dict[str, Any] = {"color": ".45", "ls": DASHES[(repeat + 1) % 4]}
        if scheme in LOOKS:  # a scheme's variants differ in dashes and filling
            colour, marker = LOOKS[scheme]
            look = {"color": colour, "marker": marker, "ls": DASHES[repeat % 4]}
            look |= {"mfc": "white" if repeat % 2 else colour, "ms": 9 if marker == "*" else 6}
        if "low_db" in rows and rows["low_db"].notna().all():
            look |= {"yerr": [rows[y] - rows["low_db"], rows["high_db"] - rows[y]], "capsize": 4}
        handles[str(label)] = axes.errorbar(rows[x], rows[y], lw=1.4, elinewidth=0.8, **look)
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
    _draw(picture.subplots(), table, x, y, title, below=False)
    return picture


def side_by_side(tables: Mapping[str, pd.DataFrame], x: str) -> Picture:
    """A panel of curves for each titled table."""
    picture = Picture(3.5 * len(tables) + 0.5, 5.2)
    panels = picture.subplots(1, len(tables), squeeze=False)[0]
    for axes, (title, table) in zip(panels, tables.items(), strict=True):
        _draw(axes, table, x, "nmse_db", title, below=True)
        if axes is not panels[0]:
            axes.set_ylabel("")
    return picture


def spreads(table: pd.DataFrame, xlabel: str) -> Picture:
    """A row of dots for each column of the table."""
    picture = Picture(9, 0.38 * table.shape[1] + 1.2)
    axes = picture.subplots()
    sns.stripplot(table, orient="h", ax=axes, jitter=False, color="#0072B2", alpha=0.6, size=7)
    axes.axvline(0, color=".3", lw=1)
    axes.set_xlabel(xlabel)
    return picture
