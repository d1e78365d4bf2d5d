"""Cutting a string of bits into words."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from ._checks import Ints

MAX_WORD_BITS = 62  # words are int64


def share(total: int, parts: int) -> tuple[int, ...]:
    """Share out bits as evenly as possible, the first parts taking the extra ones.

    >>> share(15, 2)
    (8, 7)
    """
    return tuple(total // parts + (part < total % parts) for part in range(parts))


def regroup(words: Ints, old: Sequence[int], new: Sequence[int]) -> Ints:
    """Cut the bits of (samples, len(old)) words, most significant first, at other places.

    >>> regroup(np.array([[0b101, 0b1]]), (3, 1), (2, 2))
    array([[2, 3]])
    """
    out = np.zeros((len(words), len(new)), dtype=np.int64)
    for target, (width, end) in enumerate(zip(new, np.cumsum(new), strict=True)):
        for source, (old_width, old_end) in enumerate(zip(old, np.cumsum(old), strict=True)):
            last = min(end, old_end)
            shared = last - max(end - width, old_end - old_width)
            if shared > 0:
                piece = (words[:, source] >> (old_end - last)) & ((1 << shared) - 1)
                out[:, target] |= piece << (end - last)
    return out
