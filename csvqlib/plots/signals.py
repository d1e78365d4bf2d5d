"""Single vectors, and photographs."""

from __future__ import annotations

from collections.abc import Mapping, Sequence

import numpy as np

from .._checks import Floats
from .style import Picture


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
    picture = Picture(2.7 * len(rows[0]), 2.75 * len(rows) + 0.3)
    panels = picture.subplots(len(rows), len(rows[0]), squeeze=False)
    for line, row in zip(panels, rows, strict=True):
        for axes, (title, image) in zip(line, row.items(), strict=True):
            axes.imshow(image, cmap="gray", vmin=0, vmax=1)
            axes.set_title(title, fontsize=10)
            axes.axis("off")
    return picture
