"""Pictures for the replication report."""

from __future__ import annotations

import pandas as pd

from .curves import LABELS, draw
from .style import LOOKS, Picture, legend


def luck(runs: pd.DataFrame, xlabel: str) -> Picture:
    """A column of dots for each column of ``runs``, whose rows are seeds. The first is ringed."""
    picture = Picture(7, 4.2)
    axes = picture.subplots()
    first = runs.iloc[:, 0]
    band = axes.axhspan(first.min(), first.max(), color="#0072B2", alpha=0.15, lw=0)
    dots = axes.plot(runs.columns, runs.T, "o", color="#0072B2", alpha=0.6, ms=7, mew=0)
    (rings,) = axes.plot(runs.columns, runs.iloc[0], "o", color="#D55E00", mfc="none", ms=13, mew=2)
    axes.set(xlabel=xlabel, ylabel=LABELS["nmse_db"])
    labels = ["one training run", "the first run", f"spread of {runs.columns[0]}"]
    legend(axes, [dots[0], rings, band], labels)
    return picture


def readings(gains: pd.Series, stated: float, tolerance: float) -> Picture:
    """A bar for the gain under each reading, against the band that would meet the stated one."""
    picture = Picture(7.6, 4.2)
    axes = picture.subplots()
    axes.axvspan(stated - tolerance, stated + tolerance, color="#009E73", alpha=0.25, lw=0)
    axes.bar_label(axes.barh(gains.index, gains, 0.55, color="#0072B2"), fmt="%.1f", padding=4)
    axes.text(stated, -0.62, f'"almost {stated:g} dB"', ha="center", color="#00694D")
    axes.set(
        xlabel="gain of COVQ-CS (dB)", ylim=(len(gains) - 0.5, -1), xlim=(0, gains.max() + 0.7)
    )
    axes.grid(False, axis="y")
    return picture


def two_rules(panels: dict[str, tuple[pd.DataFrame, pd.DataFrame]]) -> Picture:
    """For each title, wide tables of NMSE against eps: ours solid, the printed rule's dashed."""
    picture = Picture(8.6, 5.2)
    for axes, (title, (ours, printed)) in zip(picture.subplots(1, 2), panels.items(), strict=True):
        drawn = {}
        for name in ours:
            colour, marker = LOOKS[name]
            (drawn[name],) = axes.plot(ours[name], color=colour, marker=marker, ms=4)
            if name in printed:
                look = {"color": colour, "marker": marker, "mfc": "white", "ms": 8}
                (drawn[f"{name}, printed rule"],) = axes.plot(printed[name], "--", **look)
        axes.set(xlabel=LABELS["eps"], ylabel=LABELS["nmse_db"], title=title)
        legend(axes, list(drawn.values()), list(drawn), below=True)
    return picture


def minima(table: pd.DataFrame, title: str) -> Picture:
    """A sweep's curves against M, with a ring at the lowest point of each."""
    picture = Picture(8.8, 4.6)
    axes = picture.subplots()
    draw(axes, table, "m", "nmse_db", title, below=False)
    lowest = table.loc[table.groupby("curve")["nmse_db"].idxmin()]
    axes.plot(lowest["m"], lowest["nmse_db"], "ko", mfc="none", ms=15, mew=1.3)
    return picture
