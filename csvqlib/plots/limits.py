"""Pictures of why the bounds hold, or fail to."""

from __future__ import annotations

from collections.abc import Mapping

import numpy as np

from .._checks import Floats
from .style import PALETTE, Picture


def shared_grid(levels: Floats, n: int) -> Picture:
    """A grid of codevectors on one support of a 2-sparse source, by how many supports use each."""
    picture = Picture(6.8, 4)
    axes = picture.subplots()
    first, second = np.meshgrid(levels, levels)
    zeros = (first == 0).astype(int) + (second == 0)
    kinds = [("this support alone", "o", 25), (f"{n - 1} supports", "s", 55)]
    kinds.append((f"all {n * (n - 1) // 2} supports", "*", 300))
    for count, (users, marker, size) in enumerate(kinds):
        chosen = zeros == count
        axes.scatter(
            first[chosen], second[chosen], size, color=PALETTE[count], marker=marker, label=users
        )
    axes.set(xlabel="entry 1", ylabel="entry 2", aspect="equal")
    axes.legend(title="used by", loc="upper left", bbox_to_anchor=(1, 1), frameon=False)
    return picture


def price_and_errors(x: Floats, price: Floats, codebook: Floats) -> Picture:
    """Each codevector's squared error as a parabola, shaded where it dips under the price."""
    picture = Picture(6.8, 4.2)
    axes = picture.subplots()
    errors = (x - codebook[:, None]) ** 2
    for error in errors:
        (thin,) = axes.plot(x, error, color=".6", lw=1)
        shade = axes.fill_between(x, np.minimum(error, price), price, fc=PALETTE[1], alpha=0.4)
    (paid,) = axes.plot(x, errors.min(axis=0), color=PALETTE[0], lw=2.5)
    (line,) = axes.plot(x, price, "k--")
    axes.plot(codebook, 0 * codebook, "o", color=PALETTE[0])
    axes.set(xlabel="source value $x$", ylabel="squared error", xlim=(-2.6, 2.6), ylim=(-0.03, 1))
    labels = ["each codevector's error", "the quantizer's error", "price $t(x)$", "savings"]
    picture.legend(
        [thin, paid, line, shade], labels, loc="outside upper center", ncols=2, frameon=False
    )
    return picture


def prices_and_surpluses(x: Floats, cases: Mapping[str, tuple[Floats, Floats]]) -> Picture:
    """Each named price, beside the surplus that it leaves to a codevector at each place."""
    picture = Picture(7.6, 3.9)
    left, right = picture.subplots(1, 2)
    for (label, (price, surplus)), dash in zip(cases.items(), ("--", "-"), strict=True):
        left.plot(x, price, dash, label=label)
        right.plot(x, surplus, dash)
    left.set(xlabel="source value $x$", ylabel="price $t(x)$", xlim=(-3, 3), ylim=(0, 1.5))
    right.set(xlabel="codevector $c$", ylabel="surplus $g(c)$", xlim=(-3, 3), ylim=(0, None))
    picture.legend(loc="outside upper center", ncols=2, frameon=False)
    return picture


def slabs(chances: Floats, volumes: Floats, weights: Floats) -> Picture:
    """The probability of each received word, nearest first, cut into one slab for each ball."""
    picture = Picture(6.8, 4.2)
    axes = picture.subplots()
    floors = np.append(chances[1:], 0)
    for w, (top, floor, volume) in enumerate(zip(chances, floors, volumes, strict=True)):
        label = f"radius {w}: weight {weights[w]:.2f}"
        axes.bar(0.5, top - floor, volume, floor, align="edge", fc=PALETTE[w], lw=0, label=label)
    words = np.arange(1, volumes[-1] + 1)
    axes.bar(words, chances[np.searchsorted(volumes, words)], 1, fc="none", ec=".15")
    bits = len(chances) - 1
    names = sorted((f"{word:0{bits}b}" for word in range(2**bits)), key=lambda s: s.count("1"))
    axes.set_xticks(words, names)
    axes.set(xlabel=f"word received when {names[0]} is sent", ylabel="probability")
    axes.grid(visible=False)
    axes.legend(frameon=False)
    return picture
