"""Single vectors, photographs and traces, and the curves that compare codecs for them."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes

from .._checks import Floats, Ints
from .curves import LABELS
from .errors import titled_panels
from .style import DASHES, PALETTE, Picture

_MARKERS = "osD^vX"


def stems(vectors: Mapping[str, Floats]) -> Picture:
    """A stem plot of each titled vector, on one scale."""
    picture = Picture(min(3.2 * len(vectors) + 0.5, 11), 2.8)
    panels = picture.subplots(1, len(vectors), sharey=True, squeeze=False)[0]
    for axes, (title, vector) in zip(panels, vectors.items(), strict=True):
        axes.stem(np.ravel(vector), basefmt="0.6")
        axes.set_xlabel("entry")
        axes.xaxis.get_major_locator().set_params(integer=True)
        axes.set_title(title, fontsize=11)
    return picture


def images(rows: Sequence[Mapping[str, Floats]]) -> Picture:
    """Rows of titled grey images, with values in [0, 1]."""
    side = min(2.7, 9 / len(rows[0]))
    picture = Picture(side * len(rows[0]), (side + 0.3) * len(rows) + 0.15)
    panels = picture.subplots(len(rows), len(rows[0]), squeeze=False)
    for line, row in zip(panels, rows, strict=True):
        for axes, (title, image) in zip(line, row.items(), strict=True):
            axes.imshow(image, cmap="gray", vmin=0, vmax=1)
            axes.set_title(title, fontsize=11)
            axes.axis("off")
    return picture


def _strips(titles: Sequence[str], start: float, end: float) -> tuple[Picture, list[Axes]]:
    picture = Picture(8.4, 1.25 * len(titles) + 1)
    panels = picture.subplots(len(titles), sharex=True, sharey=True, squeeze=False)[:, 0]
    for axes, title in zip(panels, titles, strict=True):
        axes.set_title(title, fontsize=11, loc="left")
        axes.set(ylabel="mV", xlim=(start, end))
    panels[-1].set_xlabel("time (s)")
    return picture, list(panels)


def stretches(parts: Mapping[str, Floats], hertz: float) -> Picture:
    """A panel for each titled part of a recording in millivolts."""
    picture, panels = _strips(list(parts), 0, max(map(len, parts.values())) / hertz)
    for axes, part in zip(panels, parts.values(), strict=True):
        axes.plot(np.arange(len(part)) / hertz, part, color=".15", lw=1)
    return picture


def traces(original: Floats, copies: Mapping[str, Floats], hertz: float, start: float) -> Picture:
    """A panel for each titled copy of a recording in millivolts, drawn over the original."""
    seconds = start + np.arange(original.size) / hertz
    picture, panels = _strips(list(copies), seconds[0], seconds[-1])
    for axes, copy in zip(panels, copies.values(), strict=True):
        axes.plot(seconds, np.ravel(original), color=".72", lw=2.6)
        axes.plot(seconds, np.ravel(copy), color=PALETTE[0], lw=1)
    return picture


def bundles(groups: Mapping[str, Floats]) -> Picture:
    """A panel for each titled set of (count, samples) windows in millivolts."""
    picture = Picture(8.4, 3.2)
    for axes, windows in titled_panels(picture, groups):
        axes.plot(windows.T, color=PALETTE[0], lw=0.8, alpha=0.6)
        axes.set_xlabel("sample")
    picture.axes[0].set_ylabel("mV")
    return picture


def rivals(table: pd.DataFrame, x: str, y: str, title: str, order: Sequence[str]) -> Picture:
    """The curves that ``order`` names, each in its own colour, with their intervals."""
    picture = Picture(7.6, 5.2)
    axes = picture.subplots()
    for k, label in enumerate(order):
        rows = table[table["curve"] == label].sort_values(x)
        if len(rows):
            spread = [rows[y] - rows["low_db"], rows["high_db"] - rows[y]]
            look: dict[str, Any] = {"color": PALETTE[k], "marker": _MARKERS[k], "ls": DASHES[k % 4]}
            axes.errorbar(rows[x], rows[y], spread, label=label, elinewidth=0.8, capsize=3, **look)
    if x == "m":
        axes.set_xscale("log", base=2)
        axes.set_xticks(table[x].unique(), table[x].unique())
    axes.set(xlabel=LABELS[x], ylabel=LABELS[y])
    axes.set_title(title, fontsize=11, loc="left")
    axes.legend(loc="upper center", bbox_to_anchor=(0.5, -0.15), ncols=2, frameon=False)
    return picture


def ladders(table: pd.DataFrame) -> Picture:
    """For each M, a labelled dot for the PSNR of each curve."""
    groups = table.groupby("m", sort=False)
    picture = Picture(3.3 + 1.9 * len(groups), 4.2)
    panels = picture.subplots(1, len(groups), sharex=True, sharey=True, squeeze=False)[0]
    for axes, (m, rows) in zip(panels, groups, strict=True):
        for label, psnr in zip(rows["curve"], rows["psnr_db"], strict=True):
            colour = PALETTE[label.startswith("OMP")]
            axes.plot(psnr, label, "o", color=colour, ms=8)
            axes.annotate(f"{psnr:.1f}", (psnr, label), (7, -4), textcoords="offset points")
        axes.set(title=f"M = {m}", xlabel=LABELS["psnr_db"])
    panels[0].set_xlim(table["psnr_db"].min() - 0.6, table["psnr_db"].max() + 2.4)
    panels[0].set_ylim(table["curve"].nunique() - 0.5, -0.5)
    return picture


def clouds(points: Floats, groups: Mapping[str, Ints], labels: tuple[str, str]) -> Picture:
    """Scatter plots of (samples, 2) points, coloured by each titled assignment to components."""
    picture = Picture(8.4, 4.2)
    panels = picture.subplots(1, len(groups), sharex=True, sharey=True, squeeze=False)[0]
    around = np.exp(2j * np.pi * np.linspace(0, 1, 100))
    for axes, (title, group) in zip(panels, groups.items(), strict=True):
        for colour, k in zip(PALETTE, np.unique(group), strict=False):
            members = points[group == k]
            axes.plot(*members.T, ".", color=colour, ms=3, alpha=0.35)
            root = np.linalg.cholesky(np.cov(members.T))
            ellipse = members.mean(axis=0)[:, None] + 2 * root @ [around.real, around.imag]
            axes.plot(*ellipse, color=colour, lw=2, zorder=3)
        axes.set(title=title, xlabel=labels[0])
    panels[0].set_ylabel(labels[1])
    return picture


def heat(values: Floats, labels: tuple[str, str], scale: str) -> Picture:
    """A table of positive numbers as colours, on a logarithmic scale."""
    picture = Picture(5.8, 4.4)
    axes = picture.subplots()
    picture.colorbar(axes.imshow(values, norm="log", cmap="viridis"), label=scale)
    ticks = range(0, len(values), 3)
    axes.set(xlabel=labels[0], ylabel=labels[1], xticks=ticks, yticks=ticks)
    axes.grid(False)
    return picture
