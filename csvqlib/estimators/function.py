"""A user's function as the estimator."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from .._checks import Floats, as_rows, same_length
from ..model import SensingModel
from .base import Estimator


class Function(Estimator):
    """Calls ``function`` on (samples, M) measurements, and checks its (samples, N) estimates."""

    def __init__(self, model: SensingModel, function: Callable[[Floats], ArrayLike]) -> None:
        super().__init__(model)
        self.function = function
        self._name = getattr(function, "__name__", type(function).__name__)

    def __call__(self, y: Floats) -> Floats:
        if not len(y):
            return np.zeros((0, self.model.n))
        name = f"the result of the estimator {self._name}"
        # A copy, since schemes in a sweep share their data.
        estimates = as_rows(name, self.function(y.copy()), self.model.n)
        same_length(y=y, **{name: estimates})
        return estimates

    def _settings(self) -> dict[str, Any]:
        raise ValueError(
            f"the estimator {self._name} is a function, and load never runs code that a file "
            "names. Save codec.quantizer, and join the two again with Codec.from_parts"
        )

    def __repr__(self) -> str:
        return f"<estimator {self._name}>"
