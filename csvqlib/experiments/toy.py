"""Example 2 of the paper, behind Fig. 5."""

from __future__ import annotations

import numpy as np
import pandas as pd

from .._checks import Floats
from ..channels import BSC
from ..evaluation import decompose, evaluate
from ..model import SensingModel
from ..quantizers.covq import COVQ
from ..schemes import scheme
from .points import nmse_columns

PHI = [[0.9924, 0.8961, 0.7201], [0.1230, 0.4439, 0.6939]]
SAMPLES = 10_000


class ToyExample:
    """COVQ-CS and NNC-CS with the exact MMSE estimator, and test data ``x`` and ``y``."""

    def __init__(
        self,
        noise_var: float = 0.04,
        rate: int = 2,
        eps: float = 0.02,
        samples: int = SAMPLES,
        seed: int = 0,
    ) -> None:
        self.model = SensingModel(PHI, sparsity=1, noise_var=noise_var)
        self._setting = {"noise_var": noise_var, "rate": rate, "eps": eps, "seed": seed}
        train = self.model.sample(samples, seed=2 * seed)
        self.x, self.y = self.model.sample(samples, seed=2 * seed + 1)
        self.codecs = {
            name: scheme(name, self.model, rate, BSC(eps), estimator="mmse").fit(*train, seed=seed)
            for name in ("COVQ-CS", "NNC-CS")
        }

    def _quantizer(self, name: str) -> COVQ:
        quantizer = self.codecs[name].quantizer
        assert isinstance(quantizer, COVQ)
        return quantizer

    def codebook(self, name: str) -> Floats:
        """The quantizer's codevectors: (2**R, 3) for COVQ-CS, and (2**R, 2) for NNC-CS."""
        return self._quantizer(name).codebooks[0]

    def reconstructions(self, name: str) -> Floats:
        """What the receiver outputs for each index, (2**R, 3)."""
        return self.codecs[name].decode(np.arange(len(self.codebook(name))))

    def table(self) -> pd.DataFrame:
        """A row for each scheme, with what the paper's claims about this example need."""
        rows = []
        for name, codec in self.codecs.items():
            result = evaluate(codec, self.x, self.y)
            spreads = np.linalg.svd(self.codebook(name) - self.codebook(name).mean(axis=0))[1]
            history = self._quantizer(name).history[0]
            row = {"scheme": name, "coherence": self.model.coherence, **self._setting}
            row |= {"train_samples": len(self.x), "test_samples": len(self.x)}
            row |= nmse_columns(result) | {"flatness": spreads[1] / spreads[0]}
            row["largest_rise_db"] = np.diff(10 * np.log10(history)).max(initial=0.0)
            if codec.estimate_first:
                row |= dict(
                    zip(("d", "d_cs", "d_q"), decompose(codec, self.x, self.y), strict=True)
                )
            rows.append(row)
        return pd.DataFrame(rows)
