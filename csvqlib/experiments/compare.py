"""Comparing the schemes on a user's own signals."""

from __future__ import annotations

from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from .._bits import share
from .._checks import Floats
from ..channels import BSC
from ..codec import Codec
from ..evaluation import evaluate
from ..model import SensingModel
from ..schemes import scheme
from .points import nmse_columns

MIN_SIGNALS = 100
_PER_CELL = 8
_MOST_STAGE_BITS = 12
_SOLVED = 500  # BPDQ solves a convex program for each vector


class Comparison(NamedTuple):
    """The results, best first; the best codec; and why any scheme could not run."""

    table: pd.DataFrame
    best: Codec
    skipped: dict[str, str]


def compare(model: SensingModel, x: Floats, rate: int, eps: float, seed: int = 0) -> Comparison:
    """Train on 60% of the (samples, N) signals, rank on 20%, and report on the other 20%."""
    x = model._sources(x)
    if len(x) < MIN_SIGNALS:
        raise ValueError(
            f"there are {len(x)} signals (rows), and at least {MIN_SIGNALS} are needed"
        )
    rng = np.random.default_rng(seed)
    x = rng.permutation(x)
    y = x @ model.phi.T + np.sqrt(model.noise_var) * rng.standard_normal((len(x), model.m))
    cuts = [len(x) * 3 // 5, len(x) * 4 // 5]
    train, ranking, test = zip(np.split(x, cuts), np.split(y, cuts), strict=True)

    most = min((cuts[0] // _PER_CELL).bit_length() - 1, _MOST_STAGE_BITS)
    stages = share(rate, min(max(-(-rate // most), 2), rate))
    improved = {"beam": 8, "refine": 5, "calibrate": True}
    entries: dict[str, tuple[str, Any, dict[str, Any]]] = {
        **{name: (name, rate, {}) for name in ("COVQ-CS", "NNC-CS")},
        **{name: (name, stages, {}) for name in ("COMSVQ-CS", "MSNNC-CS")},
        "COMSVQ-CS, beam + refine + calibrate": ("COMSVQ-CS", stages, improved),
        **{name: (name, rate, {}) for name in ("SSC", "SSC-BCH", "BPDQ", "Orbit-CS")},
    }
    channel, rows, codecs, skipped = BSC(eps), [], {}, {}
    for label, (name, bits, options) in entries.items():
        try:
            codec = codecs[label] = scheme(name, model, bits, channel, **options).fit(
                *train, seed=seed
            )
        except ValueError as error:
            skipped[label] = str(error)
            continue
        part = slice(_SOLVED if name == "BPDQ" else None)
        rank, result = (evaluate(codec, a[part], b[part], seed=seed) for a, b in (ranking, test))
        rows.append({"design": label, "ranking_db": rank.nmse_db} | nmse_columns(result))
    table = pd.DataFrame(rows).sort_values("ranking_db", kind="stable", ignore_index=True)
    return Comparison(table, codecs[table["design"][0]], skipped)
