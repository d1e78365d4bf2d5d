"""What a quantizer does to the numbers that it is given."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

import numpy as np
from matplotlib.ticker import MaxNLocator

from .._checks import Floats
from .errors import look, titled_panels
from .style import Picture


def bins(cases: Mapping[str, tuple[Floats, Floats]]) -> Picture:
    """For each title, a histogram of the values over the edges of a uniform quantizer's bins."""
    picture = Picture(8.4, 3)
    for axes, (values, edges) in titled_panels(picture, cases):
        axes.stairs(*np.histogram(values, 81, (edges[0], edges[-1]), density=True), fill=True)
        for edge in edges:
            axes.axvline(edge, color=".4", lw=0.8)
        middles = (edges[1:] + edges[:-1]) / 2
        axes.plot(middles, np.zeros_like(middles), "o", color="#D55E00", ms=6, clip_on=False)
        axes.set_xlabel("value of a measurement")
        axes.grid(False)
    picture.axes[0].set_ylabel("probability density")
    return picture


def rebuilt(signal: Floats, answers: Mapping[str, Floats]) -> Picture:
    """Each titled answer as stems, over grey bars that show the (N,) signal."""
    picture = Picture(8.4, 3.3)
    for axes, answer in titled_panels(picture, answers):
        bars = axes.bar(range(len(signal)), signal, max(0.8, len(signal) / 24), color=".72", lw=0)
        stems = axes.stem(np.ravel(answer), basefmt="0.6")
        stems.markerline.set_markersize(4)
        axes.set_xlabel(f"entry\nsquared error {np.sum((signal - answer) ** 2):.2f}")
        axes.xaxis.set_major_locator(MaxNLocator(4, integer=True, steps=[1, 2, 5, 10]))
        axes.margins(y=0.12)
    picture.axes[0].set_ylabel("value")
    labels = ["the signal", "its copy"]
    handles: list[Any] = [bars, stems]
    picture.legend(handles, labels, loc="outside upper center", ncols=2, frameon=False)
    return picture


def plane(signals: Floats, answers: Mapping[str, Floats]) -> Picture:
    """The (samples, 2) coefficients of one support, and each titled scheme's answers to them."""
    picture = Picture(8, 4.3)
    for axes, points in titled_panels(picture, answers):
        colour = look(axes.get_title())["color"]
        axes.plot(*signals.T, ".", color=".78", ms=2)
        axes.plot(*np.unique(points, axis=0).T, "o", color=colour, ms=5)
        axes.set(xlabel="first coefficient", xlim=(-3.4, 3.4), ylim=(-3.4, 3.4))
    picture.axes[0].set_ylabel("second coefficient")
    return picture


def transfer(coefficients: Floats, answers: Mapping[str, Floats]) -> Picture:
    """Each titled scheme's answers against the true coefficients, all (samples,)."""
    picture = Picture(8, 4.3)
    for axes, values in titled_panels(picture, answers):
        axes.axline((0, 0), slope=1, color=".4", lw=1, ls="--")
        axes.plot(coefficients, values, ".", color=look(axes.get_title())["color"], ms=3, alpha=0.4)
        axes.set(xlabel="true coefficient", xlim=(-3.4, 3.4), ylim=(-3.4, 3.4))
    picture.axes[0].set_ylabel("the receiver's answer")
    return picture
