"""How a codebook in the plane meets its channel, for the chapters on quantizers and stages."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

import numpy as np
from matplotlib.axes import Axes

from .._checks import Floats, Ints
from .regions import cloud, codevectors
from .style import PALETTE, Picture

_TAG: dict[str, Any] = {"va": "center", "fontsize": 10, "family": "monospace", "zorder": 10}
_CORNER_STEPS = np.array([[1.0, 0.0], [0.0, 1.0], [0.45, 0.35]])  # one for each bit


def _plane(axes: Axes, title: str, reach: float, symbol: str = "x") -> None:
    axes.set(xlim=(-reach, reach), ylim=(-reach, reach), aspect="equal", title=title)
    axes.set(xlabel=f"${symbol}_1$", ylabel=f"${symbol}_2$")
    axes.locator_params(nbins=4)


def _graph(axes: Axes, places: Floats, sent: int | None = None) -> None:
    """Write each index in binary at its place, and join the indices that differ in one bit."""
    bits = len(places).bit_length() - 1
    for index, place in enumerate(places):
        for other in (index ^ (1 << bit) for bit in range(bits)):
            if other < index:
                lit = sent in (index, other)
                colour, width = ("#B2182B", 3) if lit else (".35", 1)
                axes.plot(*places[[index, other]].T, color=colour, lw=width)
        box = {"boxstyle": "round,pad=0.2", "fc": "w", "ec": PALETTE[index % len(PALETTE)], "lw": 2}
        # A label that would hide its neighbour steps aside.
        crowd = places[(np.abs(places - place) < (0.45, 0.2)).all(axis=1), 0]
        side = "center" if len(crowd) == 1 else "right" if place[0] < crowd.mean() else "left"
        axes.text(place[0], place[1], f"{index:0{bits}b}", bbox=box, ha=side, **_TAG)


def panels(
    designs: Mapping[str, tuple[Floats, Ints, Floats | None]],
    reach: float = 3,
    sent: int | None = None,
    symbol: str = "x",
) -> Picture:
    """A titled panel for each (points, their indices, codebook), all on one scale.

    With ``sent``, it writes the indices, joins those that one flipped bit confuses, and marks the
    edges that leave that index.
    """
    count = len(designs)
    picture = Picture(*{1: (5.2, 4.6), 2: (8, 4.6)}.get(count, (8.6, 3.3)))
    row = picture.subplots(1, count, squeeze=False)[0]
    for axes, (title, (points, labels, codebook)) in zip(row, designs.items(), strict=True):
        cloud(axes, points, labels)
        if codebook is not None and sent is not None:
            _graph(axes, codebook, sent)
        elif codebook is not None:
            codevectors(axes, codebook, labels)
        _plane(axes, title, reach, symbol)
        axes.label_outer()
    return picture


def cube(codebook: Floats, sent: int) -> Picture:
    """The 3-bit indices as the corners of a cube, and the same edges drawn between the (8, 2)
    codevectors. The edges that leave ``sent`` stand out."""
    picture = Picture(8, 4.5)
    left, right = picture.subplots(1, 2)
    _graph(left, ((np.arange(8)[:, None] >> np.arange(3)) & 1) @ _CORNER_STEPS, sent)
    left.set(aspect="equal", title="the indices, as the channel sees them")
    left.margins(0.12)
    left.axis("off")
    _graph(right, codebook, sent)
    _plane(right, "the same edges between codevectors", 1.2 * np.abs(codebook).max())
    return picture


def deliveries(codebook: Floats, chances: Floats) -> Picture:
    """What may arrive when one index is sent: each of the (size, 2) codevectors, with an area
    that shows its chance, and their weighted mean."""
    picture = Picture(6.4, 4.4)
    axes = picture.subplots()
    sent, mean = codebook[chances.argmax()], chances @ codebook
    first, second = codebook.T
    axes.scatter(first, second, 12 + 1500 * chances, color=PALETTE[9], edgecolors="k", zorder=2)
    for place, chance in zip(codebook, chances, strict=True):
        lift = 8 + 20 * np.sqrt(chance)
        axes.annotate(f"{chance:.0%}", place, (0, lift), textcoords="offset points", ha="center")
    axes.plot(*sent, "k+", ms=11, mew=2, label="the codevector\nthat is meant")
    axes.plot(*mean, "*", color="#B2182B", ms=15, label="what arrives\non average")
    _plane(axes, "where one index ends up", 1.5 * np.abs(codebook).max())
    picture.legend(loc="outside right center", frameon=False, labelspacing=1)
    return picture
