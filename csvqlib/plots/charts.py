"""Small charts of a few computed numbers, for the opening chapters."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.ticker import MaxNLocator
from numpy.typing import ArrayLike

from .._checks import Floats
from .style import LOOKS, PALETTE, Picture

# A curve's label, and its x values, y values and matplotlib format, such as "o-".
Curves = Mapping[str, tuple[ArrayLike, ArrayLike, str]]


def _draw(axes: Axes, curves: Curves) -> None:
    for label, (x, y, form) in curves.items():
        look: dict[str, Any] = {"color": LOOKS[label][0]} if label in LOOKS else {}
        axes.plot(x, y, form, label=label, **look)


def _key(picture: Picture) -> None:
    picture.legend(loc="outside upper center", ncols=2, frameon=False)


def chart(curves: Curves, xlabel: str, ylabel: str, **settings: Any) -> Picture:
    """Curves that each have their own x values. ``settings`` go to ``Axes.set``."""
    picture = Picture(6.8, 4.2)
    axes = picture.subplots()
    _draw(axes, curves)
    axes.xaxis.set_major_locator(MaxNLocator("auto", integer=True, steps=[1, 2, 5, 10]))
    axes.set(xlabel=xlabel, ylabel=ylabel, **settings)
    _key(picture)
    return picture


def two_scales(x: ArrayLike, xlabel: str, views: Mapping[str, ArrayLike]) -> Picture:
    """The same results in a panel for each way of expressing them."""
    picture = Picture(8, 3.4)
    for axes, (ylabel, y) in zip(picture.subplots(1, len(views)), views.items(), strict=True):
        axes.plot(x, y, "o-")
        axes.set(xlabel=xlabel, ylabel=ylabel, xticks=x)
    return picture


def bars(names: Sequence[str], groups: Mapping[str, ArrayLike], xlabel: str) -> Picture:
    """For each name, one horizontal bar from each group, with its value written at the end."""
    picture = Picture(7, 2.2 + 0.35 * len(names) * len(groups))
    axes = picture.subplots()
    height = 0.8 / len(groups)
    for k, (label, values) in enumerate(groups.items()):
        places = np.arange(len(names)) + (k + 0.5) * height - 0.4
        axes.bar_label(axes.barh(places, values, height, label=label), fmt="%.1f", padding=3)
    axes.set_yticks(range(len(names)), names)
    axes.set(xlabel=xlabel)
    axes.margins(x=0.18)
    axes.invert_yaxis()
    axes.grid(axis="y", visible=False)
    if len(groups) > 1:
        _key(picture)
    return picture


def stacks(
    x: Sequence[Any], parts: Mapping[str, ArrayLike], curves: Curves, xlabel: str, ylabel: str
) -> Picture:
    """Bars that pile ``parts`` on one another at each x, under ``curves``."""
    picture = Picture(6.8, 4.4)
    axes = picture.subplots()
    top = np.zeros(len(x))
    for colour, (label, values) in zip((PALETTE[7], PALETTE[9]), parts.items(), strict=True):
        axes.bar(x, values, bottom=top, color=colour, label=label)
        top += np.asarray(values)
    _draw(axes, curves)
    axes.set(xlabel=xlabel, ylabel=ylabel, xticks=x)
    axes.grid(axis="x", visible=False)
    _key(picture)
    return picture


def water(variances: Floats, shares: Mapping[str, Floats]) -> Picture:
    """For each titled way to share bits among Gaussian numbers, the error that each is left with,
    as water in a vessel as tall as its variance."""
    picture = Picture(8, 3.9)
    row = picture.subplots(1, len(shares), sharey=True)
    names = np.arange(1, len(variances) + 1)
    for axes, (title, bits) in zip(row, shares.items(), strict=True):
        errors = variances * 4.0**-bits
        vessels = axes.bar(names, variances, fc="w", ec=".2", label="variance")
        axes.bar(names, errors, fc=PALETTE[9], ec=".2", label="error that is left")
        axes.bar_label(vessels, [f"{b:.1f} bits" for b in bits], padding=2, fontsize=11)
        axes.set(title=f"{title}: total error {errors.sum():.2f}", xlabel="number", xticks=names)
        axes.margins(y=0.1)
        axes.grid(visible=False)
    row[0].set(ylabel="mean square")
    row[-1].legend(frameon=False)
    return picture
