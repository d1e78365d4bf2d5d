"""The report's measurements that are not a sweep's NMSE, gathered into one long table."""

from __future__ import annotations

import warnings
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
import pandas as pd

from ..channels import BSC
from ..codec import Codec
from ..codes import BCH
from ..estimators.base import Estimator
from ..estimators.bpdq import BPDQ
from ..estimators.omp import OMP
from ..evaluation import decibels, nmse
from ..experiments.points import Point
from ..experiments.sweeps import sweep
from ..experiments.toy import ToyExample
from ..model import SensingModel
from ..quantizers.base import Quantizer
from ..quantizers.coded import Coded
from ..quantizers.ssc import SupportSetCoder, support_bits
from ..quantizers.uniform import UniformQuantizer
from ..schemes import scheme
from .causes import ssc_numberings
from .literal import variants
from .operations import counted_search

SEEDS = 5
_SCALAR_VECTORS = 200_000  # plenty for the schemes that learn only a few numbers


class Probe(NamedTuple):
    """One number. If it varies with a setting, ``x`` is that setting's value."""

    probe: str
    value: float
    setting: str = ""
    x: float = np.nan
    seed: int = 0


def table(samples: int, seed: int = 0, reduced: bool = False) -> pd.DataFrame:
    """Every probe. Those in Fig. 9's setting take a minute, and a reduced run leaves them out."""
    rows = [*_work(), *_hamming()]
    for repeat in range(1 if reduced else SEEDS):
        rows += [row._replace(seed=repeat) for row in _toy(seed + repeat)]
    if not reduced and samples >= 2**15:
        points = {p.eps: p for p in sweep("fig9", samples, seed=seed).curves["COVQ-CS"]}
        for eps in (0.0, 0.05):
            rows += [Probe(k, v, "eps", eps) for k, v in variants(points[eps]).items()]
        rows += _other_codes(points[0.05])
        numbered = ssc_numberings(
            points[0.05].model, 15, 0.05, min(samples, _SCALAR_VECTORS), seed
        ).stack()
        rows += [Probe(f"SSC, {', '.join(k)}", v, "eps", 0.05) for k, v in numbered.items()]
    return pd.DataFrame(rows)


def _toy(seed: int) -> Iterator[Probe]:
    """What section IV-B says that Fig. 5 shows."""
    toy = ToyExample(seed=seed)
    rows = toy.table().set_index("scheme")
    first = rows.loc["COVQ-CS"]
    yield Probe("sides of (12)", decibels((first["d_cs"] + first["d_q"]) / first["d"]))
    yield Probe("largest rise", first["largest_rise_db"])
    yield Probe("gain", rows["nmse_db"]["NNC-CS"] - first["nmse_db"])
    hit = {}
    for name, codec in toy.codecs.items():
        sent = codec.encode(toy.y)[:, 0]
        # Neighbours in this order are independent draws from one region.
        order = np.argsort(sent, kind="stable")
        a, b = (ends[np.diff(sent[order]) == 0] for ends in (order[:-1], order[1:]))
        outside = codec.encode((toy.y[a] + toy.y[b]) / 2)[:, 0] != sent[a]
        flipped = codec.decode(np.concatenate([sent ^ 1, sent ^ 2]))
        yield Probe(f"{name} flatness", rows["flatness"][name])
        yield Probe(f"{name} midpoints outside", 100 * outside.mean())
        hit[name] = nmse(np.tile(toy.x, (2, 1)), flipped).nmse_db
    yield Probe("lead after a flip", hit["NNC-CS"] - hit["COVQ-CS"])
    for eps, example in ((0.0, ToyExample(eps=0.0, seed=seed)), (0.02, toy)):
        for name in example.codecs:
            energy = (example.reconstructions(name) ** 2).sum(axis=0)
            yield Probe(f"{name} off its axis", 100 * (1 - energy.max() / energy.sum()), "eps", eps)


def _work() -> Iterator[Probe]:
    """The cost of a plain search at N=12, which does not depend on what the codebooks hold."""
    rng = np.random.default_rng(0)
    for rate in (8, 12):
        for name, stages in (("one stage", (rate,)), ("two stages", (rate // 2,) * 2)):
            codebooks = [rng.standard_normal((2**bits, 12)) for bits in stages]
            work = counted_search(rng.standard_normal(12), codebooks, BSC(0.0))
            yield Probe(f"operations, {name}", work.operations, "rate", rate)
            yield Probe(f"floats, {name}", work.floats, "rate", rate)
    model = SensingModel.gaussian(n=12, m=3, sparsity=2)
    for name in ("COVQ-CS", "NNC-CS", "COMSVQ-CS", "MSNNC-CS", "SSC", "BPDQ"):
        # SSC's first word is its support, which is computed and not searched for.
        small, large = (max(scheme(name, model, r).bits[name == "SSC" :]) for r in (12, 18))
        yield Probe(f"{name} exponent", (large - small) / 6)


def _hamming() -> Iterator[Probe]:
    words = BCH(15, 11).encode(np.arange(2**11))
    yield Probe("words within one flip", len(np.unique(words[:, None] ^ [0, *2 ** np.arange(15)])))


def _other_codes(point: Point) -> Iterator[Probe]:
    """SSC and BPDQ in each BCH code of length 15 that leaves them enough bits."""
    model = point.model
    train, test = ([a[:_SCALAR_VECTORS] for a in point.data(role)] for role in ("train", "test"))
    for k in (11, 7, 5):
        parts: dict[str, tuple[Quantizer, Estimator]] = {
            "BPDQ": (UniformQuantizer(model.m, k), BPDQ(model))
        }
        if k >= support_bits(model.n, model.sparsity):
            parts["SSC"] = (SupportSetCoder(model.n, model.sparsity, k), OMP(model))
        for name, (inner, estimator) in parts.items():
            codec = Codec(name, Coded(inner, BCH(15, k)), estimator, estimate_first=name == "SSC")
            with warnings.catch_warnings():  # that a strong code leaves nothing is the finding
                warnings.filterwarnings("ignore", ".* decodes only zeros")
                sent = codec.fit(*train, seed=point.seed).encode(test[1])
            for eps in (0.0, point.eps):
                rebuilt = codec.decode(codec.transmit(sent, seed=point.seed, channel=BSC(eps)))
                yield Probe(f"{name} in (15, {k})", nmse(test[0], rebuilt).nmse_db, "eps", eps)
