"""Small experiments of the report that are not sweeps."""

from __future__ import annotations

import numpy as np
import pandas as pd

from .._bits import share
from .._checks import Floats, Ints
from .._subsets import largest
from ..channels import BSC
from ..estimators.omp import omp
from ..evaluation import decibels, nmse
from ..experiments.points import BOUNDS
from ..model import SensingModel
from ..quantizers.ssc import SupportSetCoder

_SETTING = ["n", "m", "sparsity", "noise_var", "matrix_seed"]


def ssc_numberings(
    model: SensingModel, rate: int, eps: float, samples: int, seed: int
) -> pd.DataFrame:
    """SSC's NMSE for two ways to number the support (rows) and the levels (columns).

    By places, each coefficient travels with its own place, so that one flip moves only one.
    """
    source, _ = model.sample(samples, seed=2 * seed)
    x, y = model.sample(samples, seed=2 * seed + 1)
    estimates, size = omp(model.phi, y, model.sparsity), model.sparsity
    whole = [(SupportSetCoder(model.n, size, rate, BSC(eps)).fit(source), estimates)]
    known, found = (np.sort(largest(a, size), axis=1) for a in (source, estimates))
    columns, apart = np.arange(model.n), []
    for k, bits in enumerate(share(rate, size)):
        coder = SupportSetCoder(model.n, 1, bits, BSC(eps)).fit(source * (columns == known[:, [k]]))
        apart.append((coder, estimates * (columns == found[:, [k]])))

    table = pd.DataFrame(dtype=float)
    for support, parts in {"support by rank": whole, "support by places": apart}.items():
        for levels, fold in {"levels in order": False, "sign and magnitude": True}.items():
            rebuilt = sum(_sent(*part, fold, seed * size + k) for k, part in enumerate(parts))
            table.loc[support, levels] = nmse(x, rebuilt).nmse_db
    return table


def _sent(coder: SupportSetCoder, vectors: Floats, fold: bool, seed: int) -> Floats:
    """What the decoder rebuilds. ``fold`` numbers the negative levels outwards from zero."""
    half = np.array([0, *(fold * 2**bits // 2 for bits in coder.bits[1:])])

    def renumbered(indices: Ints) -> Ints:  # its own inverse
        return np.where(indices < half, half - 1 - indices, indices)

    return coder.decode(renumbered(coder.transmit(renumbered(coder.encode(vectors)), seed=seed)))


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
