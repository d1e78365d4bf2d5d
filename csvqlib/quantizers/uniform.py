"""Uniform scalar quantization of the measurements, for BPDQ."""

from __future__ import annotations

import numpy as np

from .._bits import share
from .._checks import Floats, Ints, as_float, as_int
from ..channels import Channel, as_channel
from .base import Quantizer

MAX_ENTRY_BITS = 30


class UniformQuantizer(Quantizer):
    """Equal bins on [-limit, limit] for each of ``m`` entries, decoded to their midpoints.

    ``limit`` is the largest magnitude in the training data, as in section VI, times ``loading``.
    """

    _learned = ("limit",)
    limit: float

    def __init__(
        self, m: int, rate: int, channel: Channel | None = None, loading: float = 1.0
    ) -> None:
        self.m = as_int("m", m, 1)
        self.rate = as_int("rate", rate, 1, self.m * MAX_ENTRY_BITS)
        self.bits = share(self.rate, self.m)
        self.channel = as_channel(channel, self.rate)
        self.loading = as_float("loading", loading, 1e-6)

    @property
    def dim(self) -> int:
        return self.m

    @property
    def widths(self) -> Floats:
        """The bin width of each entry, (m,)."""
        return 2 * self.limit / 2.0 ** np.array(self.bits)

    def _fit(self, vectors: Floats, targets: Floats, rng: np.random.Generator) -> None:
        if not vectors.any():
            raise ValueError("the training measurements are all zero, so they give no range")
        self.limit = self.loading * float(max(vectors.max(), -vectors.min()))

    def _restored(self) -> None:
        self.limit = as_float("limit", self.limit, 1e-300)

    def _encode(self, vectors: Floats) -> Ints:
        bins = np.floor((vectors + self.limit) / self.widths)
        return np.clip(bins, 0, 2 ** np.array(self.bits) - 1).astype(np.int64)

    def _decode(self, indices: Ints) -> Floats:
        return (indices + 0.5) * self.widths - self.limit
