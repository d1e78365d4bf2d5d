"""One trained estimator behind many quantizers, for the studies of real signals."""

from __future__ import annotations

import copy
from typing import Any

import numpy as np

from .._checks import Floats
from ..channels import BSC
from ..codec import Codec
from ..design import multistage
from ..design.lloyd import TrainingSet
from ..estimators.base import Estimator
from ..quantizers.base import Quantizer
from ..quantizers.covq import COVQ


class Sensor:
    """Trains ``estimator`` on (samples, N) signals once, and designs COMSVQ-CS codecs round it."""

    def __init__(self, estimator: Estimator, x: Floats, seed: int) -> None:
        self.estimator, self._rng = estimator, np.random.default_rng(seed)
        y = x @ estimator.model.phi.T
        estimator._train(x, y, COVQ(1), self._rng)
        self.estimates = estimator(y)
        self._targets = self.estimates if estimator._stands_for_source else x

    def codec(self, quantizer: Quantizer, name: str = "COMSVQ-CS") -> Codec:
        """The estimator, followed by a trained quantizer."""
        codec = Codec(name, quantizer, self.estimator, estimate_first=True)
        codec.decoder = None
        return codec

    def design(self, rate: tuple[int, ...], eps: float, **options: Any) -> Codec:
        """Exactly the codec that ``scheme`` and ``fit`` give with this estimator and seed."""
        quantizer = COVQ(rate, BSC(eps), init="split", **options)
        quantizer._fit(self.estimates, self._targets, copy.deepcopy(self._rng))
        return self.codec(quantizer)

    def improved(self, codec: Codec, beam: int, refine: int = 0) -> Codec:
        """A codec with the same codebooks and a wider beam, after ``refine`` more rounds."""
        old = codec.quantizer
        assert isinstance(old, COVQ)
        codebooks = old.codebooks
        if refine:
            data, rng = TrainingSet(self.estimates, self._targets), copy.deepcopy(self._rng)
            codebooks, _ = multistage.refine(data, codebooks, old._channels, beam, refine, rng)
        return self.codec(COVQ.from_codebooks(codebooks, old.channel, beam=beam))
