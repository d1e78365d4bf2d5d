"""Pictures for the designs that go beyond the paper."""

from __future__ import annotations

from collections.abc import Mapping

import numpy as np
import pandas as pd

from .._checks import Floats
from .curves import draw
from .style import PALETTE, Picture, legend

_MARKERS = ("o", "s", "D", "^")
_X = {"Fig. 7": "m", "Fig. 8": "rate", "Fig. 9": "eps", "Fig. 10": "eps"}


def orbits(members: Mapping[str, Floats], x: Floats, nearest: Floats) -> Picture:
    """Named orbits in the plane, each (size, 2), and a vector's way to its nearest codevector."""
    picture = Picture(7.2, 4.8)
    axes = picture.subplots()
    edge = 1.2 * max(np.abs(points).max() for points in members.values())
    wedge = axes.fill([0, edge, edge], [0, 0, edge], color="#F0E442", alpha=0.3, lw=0)
    drawn = [
        axes.plot(*points.T, marker, color=colour, ms=9)[0]
        for points, marker, colour in zip(members.values(), _MARKERS, PALETTE, strict=False)
    ]
    for name, (start, end) in {
        "$x$": (x, nearest),
        "sorted $|x|$": map(_sorted, (x, nearest)),
    }.items():
        axes.plot(*start, "kx", ms=9, mew=2)
        arrow = {"arrowstyle": "->", "color": "k", "shrinkB": 6}
        axes.annotate("", tuple(end), tuple(start), arrowprops=arrow)
        axes.annotate(name, tuple(start), (4, 9), textcoords="offset points", ha="right")
    axes.set(xlabel="first entry", ylabel="second entry", aspect="equal")
    axes.set(xlim=(-edge, edge), ylim=(-edge, edge))
    legend(axes, drawn + wedge, [*members, "sorted and\nnon-negative"])
    return picture


def _sorted(vector: Floats) -> Floats:
    return np.sort(np.abs(vector))[::-1]


def ladder(levels: pd.DataFrame) -> Picture:
    """A row for each setting, with a mark for each column's NMSE. The last column is the limit."""
    picture = Picture(7.6, 0.36 * len(levels) + 2)
    axes, rows = picture.subplots(), np.arange(len(levels))
    looks = (("o", "#D55E00", 11), ("s", "#0072B2", 8), ("*", "k", 10), ("|", ".45", 20))
    drawn = [
        axes.plot(levels[name], rows, marker, color=colour, ms=size, mew=4 * (marker == "|"))[0]
        for name, (marker, colour, size) in zip(levels, looks, strict=True)
    ]
    axes.set_yticks(rows, levels.index)
    axes.set(xlabel="NMSE (dB): further left is better", ylim=(len(levels) - 0.5, -0.5))
    picture.legend(
        drawn,
        list(levels),
        loc="outside upper center",
        ncols=4,
        frameon=False,
        handletextpad=0.1,
        columnspacing=1,
    )
    return picture


def distances(table: pd.DataFrame) -> Picture:
    """A panel for each ``figure`` of the table, with each curve's ``distance_db``."""
    picture = Picture(9, 9.4)
    panels = picture.subplots(2, 2).flat
    for axes, (figure, rows) in zip(panels, table.groupby("figure", sort=False), strict=False):
        x = _X[str(figure)]
        draw(axes, rows, x, "distance_db", f"The setting of {figure}", below=True)
        axes.axhline(0, color=".55", lw=3.5, zorder=1)
        axes.set_ylim(bottom=-0.5)
        if x == "eps":  # most of the change is at small eps
            ticks = np.unique(rows[x])
            axes.set_xscale("function", functions=(_root, lambda v: v * np.abs(v)))
            axes.set_xticks(ticks, [f"{tick:g}" for tick in ticks], fontsize=9)
            axes.set_xlim(-1e-4, 1.1 * ticks[-1] + 1e-4)
            axes.set_xlabel(f"{axes.get_xlabel()} (root scale)")
    return picture


def _root(values: Floats) -> Floats:
    return np.sign(values) * np.sqrt(np.abs(values))
