"""One look for every figure, and one colour and marker for each scheme."""

from __future__ import annotations

import io
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import matplotlib.style
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.rcsetup import cycler
from numpy.typing import ArrayLike

from .._files import atomic_write

# The colours of seaborn's "colorblind" palette. Importing seaborn for them would take seconds.
PALETTE = (
    *("#0173B2", "#DE8F05", "#029E73", "#D55E00", "#CC78BC"),
    *("#CA9161", "#FBAFE4", "#949494", "#ECE133", "#56B4E9"),
)
matplotlib.style.use(Path(__file__).with_name("csvq.mplstyle"))
matplotlib.rc("axes", prop_cycle=cycler(color=PALETTE))

# Okabe and Ito's colour-blind-safe palette, with wine, indigo and olive from Paul Tol's.
LOOKS = {
    "COVQ-CS": ("#0072B2", "o"),
    "COMSVQ-CS": ("#D55E00", "s"),
    "NNC-CS": ("#56B4E9", "^"),
    "MSNNC-CS": ("#E69F00", "v"),
    "SSC": ("#009E73", "D"),
    "SSC-BCH": ("#999933", "p"),
    "SSC-coded": ("#332288", "h"),
    "BPDQ": ("#CC79A7", "X"),
    "BPDQ-BCH": ("#882255", "P"),
    "Orbit-CS": ("#000000", "*"),
}
OWN_LOOKS = (("#AA3377", "d"), ("#44AA99", "<"), ("#663333", ">"))  # for a user's schemes
DASHES = ("-", "--", ":", "-.")


class Picture(Figure):
    """A figure that shows itself in Jupyter and needs no pyplot."""

    def __init__(self, width: float = 8.4, height: float = 4.6) -> None:
        super().__init__(figsize=(width, height), layout="constrained")

    def _repr_png_(self) -> bytes:
        image = io.BytesIO()
        self.savefig(image, format="png", dpi=90, metadata={"Software": None})
        return image.getvalue()

    def __repr__(self) -> str:
        return "<figure>"

    def stamp(self, text: str) -> None:
        """Write a warning under the figure."""
        self.supxlabel(text, fontsize=9, color="#B2182B", parse_math=False)

    def write(self, stem: Path) -> None:
        """Write ``stem``.pdf and ``stem``.png, without dates, so that a rerun changes nothing."""
        for kind, metadata in (("pdf", {"CreationDate": None}), ("png", {"Software": None})):
            with atomic_write(f"{stem}.{kind}") as file:
                self.savefig(file, format=kind, dpi=140, metadata=metadata)


def legend(axes: Axes, handles: list[Any], labels: list[str], below: bool = False) -> None:
    """A legend outside the axes, where it hides nothing. Labels stay plain text."""
    place: dict[str, Any] = {"loc": "upper left", "bbox_to_anchor": (1.01, 1)}
    if below:
        place = {"loc": "upper center", "bbox_to_anchor": (0.5, -0.2)}
    box = axes.legend(handles, labels, frameon=False, fontsize=10, handlelength=3, **place)
    for text in box.get_texts():
        text.set_parse_math(False)


def lines(x: ArrayLike, series: Mapping[str, ArrayLike], xlabel: str, ylabel: str) -> Picture:
    """A plain plot of computed curves that have no sampling error to show."""
    picture = Picture(8.4, 4)
    axes = picture.subplots()
    drawn = [axes.plot(x, y, ls=DASHES[k % 4])[0] for k, y in enumerate(series.values())]
    axes.set(xlabel=xlabel, ylabel=ylabel)
    legend(axes, drawn, list(series))
    return picture
