"""How large the errors are: their averages against a setting, and their distribution."""

from __future__ import annotations

from collections.abc import Collection, Iterable, Iterator, Mapping
from typing import Any, TypeVar

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.ticker import MaxNLocator
from numpy.typing import ArrayLike

from .._checks import Floats
from .curves import LABELS, curves
from .style import DASHES, LOOKS, PALETTE, Picture

T = TypeVar("T")


def look(label: str) -> dict[str, Any]:
    """The colour and marker of the scheme whose name begins the label; grey for anything else."""
    colour, marker = LOOKS.get(label.replace(",", " ").replace(":", " ").split()[0], (".4", ""))
    return {"color": colour, "marker": marker}


def titled_panels(picture: Picture, contents: Mapping[str, T]) -> Iterator[tuple[Axes, T]]:
    """A row of panels on one vertical scale, each with its title set and its content."""
    panels = picture.subplots(1, len(contents), sharey=True, squeeze=False)[0]
    for axes, (title, content) in zip(panels, contents.items(), strict=True):
        axes.set_title(title, fontsize=12)
        yield axes, content


def _panel(xlabel: str, ylabel: str) -> tuple[Picture, Axes]:
    picture = Picture(6.8, 4.6)
    axes = picture.subplots()
    axes.set(xlabel=xlabel, ylabel=ylabel)
    return picture, axes


def _key(picture: Picture, drawn: Iterable[Any], labels: Collection[str]) -> None:
    columns = 3 if len(labels) == 3 and max(map(len, labels)) < 18 else 2
    picture.legend(list(drawn), labels, loc="outside upper center", ncols=columns, frameon=False)


def compared(
    x: ArrayLike, series: Mapping[str, ArrayLike], xlabel: str, ylabel: str = "NMSE (dB)"
) -> Picture:
    """Curves in their schemes' colours. Those that share a colour differ in dashes."""
    picture, axes = _panel(xlabel, ylabel)
    colours: list[str] = []
    for label, y in series.items():
        style = look(label)
        repeat = colours.count(style["color"]) + (not style["marker"])
        colours.append(style["color"])
        axes.plot(x, np.broadcast_to(y, np.shape(x)), ls=DASHES[repeat % 4], **style)
        axes.lines[-1].set_markerfacecolor("white" if repeat else style["color"])
    if np.asarray(x).dtype.kind == "i":
        axes.xaxis.set_major_locator(MaxNLocator(integer=True))
    _key(picture, axes.lines, series)
    return picture


def histograms(errors: Mapping[str, Floats]) -> Picture:
    """How each labelled set of (samples,) squared errors is spread, on a logarithmic axis."""
    picture, axes = _panel("squared error of one signal", "share of the signals (%)")
    edges = np.geomspace(1e-4, 30, 45)
    for k, values in enumerate(errors.values()):
        shares = 100 * np.histogram(values.clip(edges[0], edges[-1]), edges)[0] / len(values)
        if k == len(errors) - 1:  # the last is the reference
            axes.stairs(shares, edges, fill=True, color=".8", zorder=0.9)
        else:
            axes.stairs(shares, edges, color=PALETTE[k], lw=2, ls=DASHES[k % 4])
    axes.set_xscale("log")
    _plain_ticks(axes, [0.001, 0.01, 0.1, 1, 10])
    _key(picture, axes.patches, errors)
    return picture


def tails(errors: Mapping[str, Floats]) -> Picture:
    """The share of each scheme's (samples,) squared errors that exceed a given size."""
    picture, axes = _panel("squared error of one signal", "signals with a larger error (%)")
    sizes = np.geomspace(0.003, 20, 81)
    for label, values in errors.items():
        shares = 100 - 100 * np.searchsorted(np.sort(values), sizes) / len(values)
        axes.semilogx(sizes, shares, markevery=8, **look(label))
    _plain_ticks(axes, [0.01, 0.1, 1, 10])
    _key(picture, axes.lines, errors)
    return picture


def _plain_ticks(axes: Axes, ticks: list[float]) -> None:
    axes.set_xticks(ticks, [f"{tick:g}" for tick in ticks])
    axes.minorticks_off()


def small_eps(table: pd.DataFrame) -> Picture:
    """The schemes of a sweep over eps, on a logarithmic axis with eps = 0 set apart at its left."""
    if "bits" in table and table["bits"].notna().any():
        table = table[table["bits"].notna()]  # a bound far below would flatten the curves
    noisy = np.unique(table["eps"][table["eps"] > 0])
    zero = noisy[0] / 3 if len(noisy) else 1.0
    names = {"n": "N", "sparsity": "K", "m": "M", "rate": "R"}
    fixed = [f"{s}={table[c].iloc[0]}" for c, s in names.items() if table[c].nunique() == 1]
    title = ", ".join(["Small crossover probabilities", *fixed])
    picture = curves(table.assign(eps=table["eps"].replace(0, zero)), "eps", title)
    axes = picture.axes[0]
    axes.set(xscale="log", xlabel=f"{LABELS['eps']} (logarithmic)")
    ticks: list[float] = []
    for eps in noisy[::-1]:  # crowded points share a label
        if not ticks or eps < ticks[-1] / 1.7:
            ticks.append(eps)
    axes.set_xticks([*ticks, zero], [*(f"{eps:g}" for eps in ticks), "0"])
    axes.minorticks_off()
    axes.axvspan(1.6 * zero, 1.9 * zero, fc="white", ec=".6", ls=":", zorder=3)  # the axis's break
    return picture
