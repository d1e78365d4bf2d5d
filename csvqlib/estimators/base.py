"""The interface that every estimator offers."""

from __future__ import annotations

from abc import ABC, abstractmethod

from .._checks import Floats
from .._parts import Part
from ..model import SensingModel
from ..quantizers.base import Quantizer


class Estimator(Part, ABC):
    """A map from (samples, M) measurements to (samples, N) estimates of the source."""

    failures = 0
    """How many vectors so far needed a fallback because a solver failed."""

    def __init__(self, model: SensingModel) -> None:
        self.model = model

    def _fit(self, x: Floats, quantizer: Quantizer) -> None:
        """Learn from the (samples, N) source, or from the quantizer if that comes first."""

    @abstractmethod
    def __call__(self, y: Floats) -> Floats: ...
