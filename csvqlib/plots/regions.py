"""Encoder regions and codevectors in two and three dimensions."""

from __future__ import annotations

from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.colors import to_rgba_array

from .._checks import Floats, Ints
from ..experiments.toy import ToyExample
from .style import PALETTE, Picture, legend

_COLOURS = to_rgba_array(PALETTE)[:, :3]
_DOTS: dict[str, Any] = {"s": 4, "linewidths": 0, "alpha": 0.6, "rasterized": True}
_CODEVECTOR: dict[str, Any] = {
    "marker": "o",
    "ls": "",
    "mfc": "k",
    "mec": "w",
    "ms": 8,
    "zorder": 9,
}
_SHOWN = 4000


def _colours(labels: Ints) -> Floats:
    return _COLOURS[labels[:_SHOWN] % len(_COLOURS)]


def cloud(axes: Axes, points: Floats, labels: Ints) -> None:
    """Draw the first few thousand of (samples, 2) points, coloured by their (samples,) indices."""
    axes.scatter(points[:_SHOWN, 0], points[:_SHOWN, 1], c=_colours(labels), **_DOTS)


def codevectors(axes: Axes, codebook: Floats, labels: Ints) -> list[Any]:
    """Draw a (size, 2) codebook: dots for the indices in ``labels``, and crosses for the rest."""
    sent = np.bincount(labels, minlength=len(codebook)) > 0
    dots = axes.plot(*codebook[sent].T, **_CODEVECTOR)
    return dots + axes.plot(*codebook[~sent].T, "x", color="k", ms=7, mew=1.5)


def cells(
    points: Floats, labels: Ints, codebook: Floats, title: str = "", counted: bool = True
) -> Picture:
    """(samples, 2) points coloured by their (samples,) indices, under a (size, 2) codebook.

    ``counted`` adds a legend of how many indices are sent.
    """
    picture = Picture(6.6, 4.4)
    axes = picture.subplots()
    cloud(axes, points, labels)
    sent = len(np.unique(labels))
    names = [f"sent ({sent})", f"never sent ({len(codebook) - sent})"]
    marks = codevectors(axes, codebook, labels)
    if counted:
        legend(axes, marks, names)
    reach = 1.05 * np.quantile(np.abs(points), 0.999)
    axes.set(xlim=(-reach, reach), ylim=(-reach, reach), aspect="equal")
    axes.set(xlabel="$x_1$", ylabel="$x_2$")
    axes.set_title(title, fontsize=11, loc="left")
    return picture


def toy_example(toy: ToyExample, sources: bool = True) -> Picture:
    """Fig. 5: each scheme's regions among the measurements and, with ``sources``, its
    reconstructions among the sources. Colours are indices."""
    picture = Picture(8.6, 7.4 if sources else 3.4)
    grid = picture.add_gridspec(1 + sources, 2, height_ratios=[1, 1.5][: 1 + sources])
    scores = toy.table().groupby("scheme")["nmse_db"].first()
    for column, (name, codec) in enumerate(toy.codecs.items()):
        colours = _colours(codec.encode(toy.y)[:, 0])
        top, bottom = ("ab", "cd")[column]
        axes = picture.add_subplot(grid[0, column])
        axes.scatter(toy.y[:_SHOWN, 0], toy.y[:_SHOWN, 1], c=colours, **_DOTS)
        title = f"({top}) {name}: regions, NMSE {scores[name]:.1f} dB"
        if not codec.estimate_first:
            axes.plot(*toy.codebook(name).T, **_CODEVECTOR)
        axes.set(xlim=(-3.5, 3.5), ylim=(-2.2, 2.2), xlabel="$y_1$", ylabel="$y_2$", aspect="equal")
        axes.set_title(title, fontsize=11, loc="left")
        if not sources:
            continue
        space: Any = picture.add_subplot(grid[1, column], projection="3d", computed_zorder=False)
        inside = np.abs(toy.x[:_SHOWN]).max(axis=1) < 2.5
        space.scatter(*toy.x[:_SHOWN][inside].T, c=colours[inside], depthshade=False, **_DOTS)
        for index, point in enumerate(toy.reconstructions(name)):
            look = _CODEVECTOR | {"mfc": _COLOURS[index % len(_COLOURS)], "mec": "k", "ms": 10}
            space.plot(*point[:, None], **look)
        for axis, letter in enumerate("xyz", start=1):
            limits = {"lim": (-2.5, 2.5), "ticks": (-2, 0, 2), "label": f"$x_{axis}$"}
            space.set(**{letter + key: value for key, value in limits.items()})
        space.set_box_aspect((1, 1, 1), zoom=0.8)
        space.set_title(f"({bottom}) {name}: sources and outputs", fontsize=11, loc="left")
    return picture
