"""Small experiments of the report that are not sweeps."""

from __future__ import annotations

import numpy as np
import pandas as pd

from .._bits import share
from .._subsets import largest
from ..channels import BSC
from ..estimators.omp import omp
from ..evaluation import Evaluation, decibels, nmse
from ..experiments.points import BOUNDS
from ..model import SensingModel
from ..quantizers.ssc import SupportSetCoder

_SETTING = ["n", "m", "sparsity", "noise_var", "matrix_seed"]


def ssc_by_places(
    model: SensingModel, rate: int, eps: float, samples: int, seed: int
) -> Evaluation:
    """SSC that sends each coefficient with its own place, so that one flip moves only one."""
    source, _ = model.sample(samples, seed=2 * seed)
    x, y = model.sample(samples, seed=2 * seed + 1)
    estimates, rebuilt = omp(model.phi, y, model.sparsity), np.zeros_like(x)
    known, found = (np.sort(largest(a, model.sparsity), axis=1) for a in (source, estimates))
    columns = np.arange(model.n)
    for k, bits in enumerate(share(rate, model.sparsity)):
        coder = SupportSetCoder(model.n, 1, bits, BSC(eps)).fit(source * (columns == known[:, [k]]))
        sent = coder.encode(estimates * (columns == found[:, [k]]))
        rebuilt += coder.decode(coder.transmit(sent, seed=seed * model.sparsity + k))
    return nmse(x, rebuilt)


def with_bounds(table: pd.DataFrame, *names: str) -> pd.DataFrame:
    """A sweep's table with more bounds, at each of its settings."""
    rows = []
    for setting in table[[*_SETTING, "rate", "eps"]].drop_duplicates().to_dict("records"):
        model = SensingModel.gaussian(*(setting[key] for key in _SETTING))
        for name in names:
            bound = BOUNDS[name](model, setting["rate"], BSC(setting["eps"]))
            rows.append(
                setting
                | {"curve": name, "scheme": name, "nmse_db": decibels(bound / model.sparsity)}
            )
    return pd.concat([table, pd.DataFrame(rows)], ignore_index=True)
