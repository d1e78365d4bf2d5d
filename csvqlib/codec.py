"""A whole system: a quantizer and an estimator, in either order."""

from __future__ import annotations

import warnings
from collections.abc import Callable
from typing import Self

import numpy as np
from numpy.typing import ArrayLike

from . import storage
from ._checks import Floats, Ints, as_flag, as_rng, same_length
from ._files import PathLike
from ._parts import Part
from .channels import Channel
from .design.multistage import resolve
from .estimators.base import Estimator
from .estimators.choice import as_estimator
from .model import SensingModel
from .quantizers.base import Quantizer
from .quantizers.covq import COVQ

_CALIBRATION_SWEEPS = 4


class Codec(Part):
    """Measurements to indices, and received indices to a source estimate. ``scheme`` makes one.

    With ``estimate_first`` this is Fig. 2, where the sensor quantizes its estimate of the
    source. Otherwise it is Fig. 3, where the receiver estimates from quantized measurements.

    Attributes
    ----------
    name : str
    model : SensingModel
    quantizer
        For the vector-quantized schemes, a ``COVQ`` with its ``codebooks`` and ``history``.
    """

    _learned = ("decoder",)
    decoder: COVQ | None  # the separate table E[X | J] of ``calibrate``

    def __init__(
        self,
        name: str,
        quantizer: Quantizer,
        estimator: Estimator,
        estimate_first: bool,
        calibrate: bool = False,
    ) -> None:
        self.name, self.quantizer, self.estimator = name, quantizer, estimator
        self.estimate_first = as_flag("estimate_first", estimate_first)
        self.calibrate = as_flag("calibrate", calibrate)

    @classmethod
    def from_parts(
        cls,
        model: SensingModel,
        quantizer: Quantizer,
        estimator: str | Callable[[Floats], ArrayLike] = "omp",
        *,
        estimate_first: bool = True,
    ) -> Codec:
        """A codec from a ``COVQ`` or a ``CustomQuantizer``, and any ``estimator`` of ``scheme``.

        If the quantizer is trained, and the estimator is OMP or a function, it needs no ``fit``.
        """
        if not isinstance(model, SensingModel):
            raise TypeError(f"model must be a SensingModel, got {type(model).__name__}")
        if not isinstance(quantizer, Quantizer):
            raise TypeError(f"quantizer must be a COVQ or a CustomQuantizer, got {quantizer!r}")
        codec = cls(
            type(quantizer).__name__, quantizer, as_estimator(estimator, model), estimate_first
        )
        try:
            quantizer._check_fitted()
        except ValueError:
            return codec
        if not codec.estimator._learned:
            codec.decoder = None
            codec._restored()
        return codec

    @property
    def model(self) -> SensingModel:
        return self.estimator.model

    @property
    def bits(self) -> tuple[int, ...]:
        """The bits of each column of the indices. They add up to at most the rate."""
        return self.quantizer.bits

    def fit(self, x: ArrayLike, y: ArrayLike, *, seed: int | None = 0) -> Self:
        """Train on sources x, (samples, N), and their measurements y, (samples, M)."""
        sources, seen = self.model._sources(x), self.model._measurements(y)
        same_length(x=sources, y=seen)
        if not len(sources):
            raise ValueError("x and y are empty; training needs vectors")
        rng = as_rng(seed)
        if self.estimate_first:
            self.estimator._train(sources, seen, self.quantizer, rng)
            seen = self.estimator(seen)
            # The paper takes its centroids over the source, (10), whatever the estimator.
            own = self.calibrate or self.estimator._stands_for_source
            self.quantizer._fit(seen, seen if own else sources, rng)
        else:
            self.quantizer._fit(seen, seen, rng)
            arrived = self._arriving(seen, rng) if self.estimator._needs_measurements else seen
            self.estimator._train(sources, arrived, self.quantizer, rng)
        self.decoder = self._calibrated(seen, sources) if self.calibrate else None
        self._warn_if_mute(seen)
        return self

    def _arriving(self, seen: Floats, rng: np.random.Generator) -> Floats:
        return self.quantizer._decode(self.quantizer._transmit(self.quantizer._encode(seen), rng))

    def _warn_if_mute(self, seen: Floats) -> None:
        cause = self.quantizer._mute()
        if not cause and not self.estimate_first and not self.decoder:
            cause = self.estimator._mute(self.quantizer, seen)
        if cause:
            message = f"{self.name} decodes only zeros: {cause}"
            warnings.warn(message, RuntimeWarning, stacklevel=3)

    def _calibrated(self, seen: Floats, sources: Floats) -> COVQ:
        quantizer = self.quantizer
        assert isinstance(quantizer, COVQ)
        start = [np.zeros((2**bits, self.model.n)) for bits in self.bits]
        start = quantizer.codebooks if self.estimate_first else start
        sweeps = _CALIBRATION_SWEEPS if len(start) > 1 else 1
        tables = resolve(sources, quantizer._encode(seen), start, quantizer._channels, sweeps)
        return COVQ.from_codebooks(tables)

    def encode(self, y: ArrayLike) -> Ints:
        """Map measurements, (samples, M), to indices, (samples, len(bits))."""
        self._check_fitted()
        seen = self.model._measurements(y)
        return self.quantizer._encode(self.estimator(seen) if self.estimate_first else seen)

    def transmit(
        self, indices: ArrayLike, *, seed: int | None = None, channel: Channel | None = None
    ) -> Ints:
        """Pass indices through a simulation of the codec's channel, or of ``channel``.

        Without a ``seed``, each call continues the codec's own random sequence, which starts as
        that of ``seed=0``.
        """
        return self.quantizer.transmit(indices, seed=seed, channel=channel)

    def pack(self, indices: ArrayLike) -> bytes:
        """The bytes that carry (samples, len(bits)) indices: each row's bits in turn, most
        significant first, with zeros only to fill the very last byte."""
        return self.quantizer.pack(indices)

    def unpack(self, data: bytes, samples: int) -> Ints:
        """The (samples, len(bits)) indices in ``data``, which must have exactly their length."""
        return self.quantizer.unpack(data, samples)

    def decode(self, indices: ArrayLike) -> Floats:
        """Map received indices, (samples, len(bits)), to estimates of the source, (samples, N)."""
        self._check_fitted()
        if self.decoder:
            return self.decoder.decode(indices)
        vectors = self.quantizer.decode(indices)
        return vectors if self.estimate_first else self.estimator(vectors)

    def save(self, path: PathLike) -> None:
        """Write the trained codec to one file, which ``csvqlib.load`` reads."""
        storage.save(self, path)

    def _restored(self) -> None:
        if self.quantizer.dim != (self.model.n if self.estimate_first else self.model.m):
            raise ValueError(f"the quantizer does not fit phi of shape {self.model.phi.shape}")
        if self.decoder and (self.decoder.bits, self.decoder.dim) != (self.bits, self.model.n):
            raise ValueError("the decoder's table does not fit the quantizer")

    def __repr__(self) -> str:
        return f"<{self.name} codec, N={self.model.n}, M={self.model.m}, bits={self.bits}>"
