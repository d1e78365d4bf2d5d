"""Sparse signals, their measurements and their estimates, for the opening chapters."""

from __future__ import annotations

from collections.abc import Mapping, Sequence

import numpy as np
from matplotlib.colors import to_rgba_array

from .._checks import Floats, Ints
from .errors import titled_panels
from .regions import cloud
from .style import PALETTE, Picture


def product(phi: Floats, x: Floats) -> Picture:
    """y = phi x in coloured tiles, with a frame around each column that (N,) x selects."""
    picture = Picture(7, 4.2)
    widths = [1, phi.shape[1], 1]
    row = picture.subplots(1, 3, width_ratios=widths, gridspec_kw={"wspace": 0.08})
    parts = {"$y$": (phi @ x)[:, None], r"$\Phi$": phi, "$x$": x[:, None]}
    reach = max(float(np.abs(part).max()) for part in parts.values())
    for axes, (title, values) in zip(row, parts.items(), strict=True):
        image = axes.imshow(values, cmap="RdBu", vmin=-reach, vmax=reach)
        axes.set(title=title, xticks=[], yticks=[])
        axes.grid(visible=False)
    for place in np.flatnonzero(x):
        row[1].axvspan(place - 0.5, place + 0.5, fill=False, ec="k", lw=2.5, clip_on=False)
    row[1].set(xticks=range(len(x)), xlabel="column")
    row[1].set_ylabel("=", rotation=0, va="center", labelpad=16, fontsize=16)
    row[2].set(yticks=np.flatnonzero(x))
    picture.colorbar(image, ax=row, label="value", shrink=0.7)
    return picture


def ranking(supports: Sequence[Sequence[int]], values: Floats, true: Ints, ylabel: str) -> Picture:
    """A bar for each of the supports, in the order given. The ``true`` one has its own colour."""
    picture = Picture(7.4, 3.5)
    axes = picture.subplots()
    right = np.array([set(support) == set(true) for support in supports])
    places = np.arange(len(supports))
    axes.bar(places, values, color=np.where(right, PALETTE[3], PALETTE[0]))
    axes.plot(places[right], values[right], "*", color=PALETTE[3], mec="k", ms=16, clip_on=False)
    picture.legend(axes.lines, ["the true support"], loc="outside upper right", frameon=False)
    axes.set_xticks(places, [",".join(map(str, support)) for support in supports])
    axes.set(xlabel="support", ylabel=ylabel)
    axes.grid(axis="x", visible=False)
    return picture


def pursuit(rounds: Sequence[Floats], true: Ints) -> Picture:
    """The (N,) scores of the columns in each round of OMP, with the ``true`` support starred."""
    picture = Picture(8, 3.3)
    row = picture.subplots(1, len(rounds), sharey=True)
    for number, (axes, scores) in enumerate(zip(row, rounds, strict=True), start=1):
        columns = np.arange(len(scores))
        axes.bar(columns, scores, color=np.where(columns == scores.argmax(), PALETTE[0], "#BBBBBB"))
        stars = axes.plot(true, scores[true], "*", color=PALETTE[3], mec="k", ms=14)
        axes.set(title=f"round {number}: column {scores.argmax()} wins", xlabel="column")
        axes.set(xticks=columns)
        axes.grid(axis="x", visible=False)
    row[0].set(ylabel="match with the residual")
    picture.legend(stars, ["the true support"], loc="outside upper right", frameon=False)
    return picture


def columns(phi: Floats, views: Mapping[str, tuple[Floats, Ints]]) -> Picture:
    """Titled (samples, 2) measurements, coloured by their (samples,) columns of a (2, N) phi."""
    picture = Picture(8, 3.8)
    for axes, (y, labels) in titled_panels(picture, views):
        cloud(axes, y, labels)
        for k, column in enumerate(phi.T):
            name = f"$x_{k + 1}$ is the nonzero entry"
            axes.axline((0, 0), tuple(column), color=PALETTE[k], lw=1.2, label=name)
        axes.set(xlim=(-3, 3), ylim=(-2, 2), aspect="equal", xlabel="$y_1$")
    picture.axes[0].set(ylabel="$y_2$")
    handles, names = axes.get_legend_handles_labels()
    picture.legend(handles, names, loc="outside upper center", ncols=3, frameon=False)
    return picture


def outputs(tables: Mapping[str, Floats]) -> Picture:
    """Titled (indices, N) tables of what a receiver outputs, as a group of bars for each index."""
    picture = Picture(8, 3.8)
    for axes, table in titled_panels(picture, tables):
        indices, width = np.arange(len(table)), 0.8 / table.shape[1]
        for k, values in enumerate(table.T):
            axes.bar(indices + (k + 0.5) * width - 0.4, values, width, label=f"$x_{k + 1}$")
        axes.set(xlabel="received index", xticks=indices)
        axes.grid(axis="x", visible=False)
    picture.axes[0].set(ylabel="answer")
    picture.legend(*axes.get_legend_handles_labels(), loc="outside right center", frameon=False)
    return picture


def twins(phi: Floats, one: Floats, other: Floats) -> Picture:
    """Two (N,) signals side by side, and then their measurements."""
    picture = Picture(8, 3.3)
    views = {"the signals": (one, other), "their measurements": (phi @ one, phi @ other)}
    for axes, pair in titled_panels(picture, views):
        entries = np.arange(len(pair[0]))
        bars = [axes.bar(entries + 0.4 * k - 0.2, vector, 0.4) for k, vector in enumerate(pair)]
        axes.set(xlabel="entry", xticks=entries)
        axes.grid(axis="x", visible=False)
    picture.axes[0].set(ylabel="value")
    handles = [group[0] for group in bars]
    picture.legend(handles, ["one", "the other"], loc="outside upper right", ncols=2, frameon=False)
    return picture


def regions(axis: Floats, maps: Mapping[str, tuple[Ints, Floats]]) -> Picture:
    """Titled maps of the index at each point of a square grid of measurements. Each has a (2, 2)
    pair of points to join, or a (0, 2) array."""
    picture = Picture(8, 4.4)
    for axes, (labels, ends) in titled_panels(picture, maps):
        colours = to_rgba_array(PALETTE[:3] + PALETTE[4:], alpha=0.6)[labels.reshape(len(axis), -1)]
        axes.imshow(colours, origin="lower", extent=(axis[0], axis[-1]) * 2)
        axes.plot(*ends.T, "ko-")
        axes.set(xlabel="$y_1$")
        axes.grid(visible=False)
    picture.axes[0].set(ylabel="$y_2$")
    return picture
