"""Joint and separate designs that send a window of the electrocardiogram with 48 bits."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from typing import Any

import numpy as np
import pandas as pd

from .._bits import regroup, share
from .._checks import Floats
from ..channels import BSC
from ..codec import Codec
from ..codes import BCH, generators
from ..estimators.function import Function
from ..estimators.learned import Learned
from ..evaluation import decibels
from ..model import SensingModel
from ..quantizers.base import Quantizer
from ..quantizers.coded import Coded
from .ecg import LENGTH, WaveletOMP, nmse_db
from .sensor import Sensor

BITS = 48
SOURCE_BITS = (48, 42, 36, 33, 30, 24, 18)  # what a separate design may leave to its quantizer
JOINT, WAVELET = "joint, learned prior", "joint, OMP with wavelets"
GREEDY, UNAWARE = "joint, no beam or refinement", "designed for eps=0, no code"
SEPARATE, SHORT = "separate, best BCH code", "separate, 8-bit code words"

ORDER = (JOINT, WAVELET, SEPARATE, SHORT, GREEDY, UNAWARE)

_STAGE_BITS = 8
_CODE_LENGTHS = (7, 8, 15, 16, 23, 24, 31, 48)


def stages(bits: int) -> tuple[int, ...]:
    """``bits`` cut into stages of at most 8."""
    return share(bits, -(-bits // _STAGE_BITS))


def codes(source_bits: int) -> Iterator[tuple[BCH, int]]:
    """Each code, and number of its words, that fills the 48 bits. They protect the first stages."""
    if source_bits == BITS:
        return
    for n in _CODE_LENGTHS:
        for k in generators(n):
            blocks, rest = divmod(BITS - source_bits, n - k)
            if not rest and blocks * n <= BITS:
                yield BCH(n, k), blocks


def code_name(codec: Codec) -> str:
    """The channel code of a separate design, such as "2 x (24, 9)"."""
    coded = codec.quantizer
    if not isinstance(coded, Coded):
        return "none"
    return f"{coded.blocks} x ({coded.code.n}, {coded.code.k})".removeprefix("1 x ")


def errors(codec: Codec, x: Floats, channels: Iterable[float], repeats: int) -> Floats:
    """The NMSE, as a ratio, for each eps and each of ``repeats`` runs of the channel."""
    sent = codec.encode(x @ codec.model.phi.T)

    def error(eps: float, seed: int) -> float:
        arrived = codec.transmit(sent, seed=seed, channel=BSC(eps))
        return float(np.mean((x - codec.decode(arrived)) ** 2))

    return np.array([[error(eps, seed) for seed in range(repeats)] for eps in channels]) / x.var()


class Study:
    """The designs for one sensing matrix, from training windows ``x``, with the same options."""

    def __init__(self, m: int, x: Floats, seed: int, **options: Any) -> None:
        model = SensingModel.gaussian(LENGTH, m, 1)
        self.x, self.seed, self.options = x, seed, options
        self.omp = WaveletOMP.best(model.phi, x)
        self.learned = Sensor(Learned(model), x, seed)
        self.wavelet = Sensor(Function(model, self.omp), x, seed)
        self._clean: dict[int, Codec] = {}

    def clean(self, bits: int) -> Codec:
        """The learned estimator, and a quantizer of ``bits`` that expects no errors."""
        if bits not in self._clean:
            self._clean[bits] = self.learned.design(stages(bits), 0, **self.options)
        return self._clean[bits]

    def joint(self, eps: float) -> dict[str, Codec]:
        """COMSVQ-CS with each estimator."""
        rate = stages(BITS)
        ours = self.learned.design(rate, eps, **self.options) if eps else self.clean(BITS)
        return {JOINT: ours, WAVELET: self.wavelet.design(rate, eps, **self.options)}

    def separate(self, source_bits: int) -> list[Codec]:
        """``clean(source_bits)`` behind each code that fits."""
        inner = self.clean(source_bits).quantizer
        coded: list[Quantizer] = [Coded(inner, *code) for code in codes(source_bits)]
        return [self.learned.codec(quantizer, "separate") for quantizer in coded or [inner]]

    def against_eps(
        self, channels: Sequence[float], sizes: Iterable[int] = SOURCE_BITS
    ) -> dict[float, dict[str, Codec]]:
        """Every design for each eps. The training windows choose the best code for that eps."""
        rivals = [codec for bits in sizes for codec in self.separate(bits)]
        some = self.x[:: max(len(self.x) // 2500, 1)]
        scores = np.array([errors(codec, some, channels, 4).mean(axis=1) for codec in rivals])
        short = Coded(self.clean(BITS // 2).quantizer, BCH(8, 4), BITS // 8)
        fixed = {SHORT: self.learned.codec(short, "separate"), UNAWARE: self.clean(BITS)}
        plain = {k: v for k, v in self.options.items() if k not in ("beam", "refine")}
        return {
            eps: self.joint(eps)
            | {GREEDY: self.learned.design(stages(BITS), eps, **plain), SEPARATE: rivals[best]}
            | fixed
            for eps, best in zip(channels, scores.argmin(axis=0), strict=True)
        }

    def like(self, separate: Codec) -> Codec:
        """The separate design with the same code as one from another study."""
        coded = separate.quantizer
        if isinstance(coded, Coded):
            inner = self.clean(sum(coded.inner.bits)).quantizer
            return self.learned.codec(Coded(inner, coded.code, coded.blocks), "separate")
        return self.learned.codec(self.clean(BITS).quantizer, "separate")


def results(codecs: dict[float, dict[str, Codec]], x: Floats, repeats: int = 20) -> pd.DataFrame:
    """The NMSE of each labelled codec on windows ``x``. The interval covers only the channel."""
    rows = []
    for eps, named in codecs.items():
        for label, codec in named.items():
            (runs,), model = errors(codec, x, [eps], repeats if eps else 2), codec.model
            mean, margin = runs.mean(), 1.96 * runs.std(ddof=1) / len(runs) ** 0.5
            row: dict[str, object] = {"curve": label, "scheme": codec.name}
            row |= {"code": code_name(codec)}
            row |= {"n": model.n, "m": model.m, "rate": sum(codec.bits), "eps": eps}
            row |= {"nmse_db": decibels(mean), "low_db": decibels(max(mean - margin, mean / 10))}
            row |= {"high_db": decibels(mean + margin), "test_samples": len(x)}
            rows.append(row | {"floor_db": nmse_db(x, codec.estimator(x @ model.phi.T))})
    return pd.DataFrame(rows)


def against_m(
    counts: Iterable[int], study: Study, named: dict[str, Codec], eps: float, x: Floats
) -> pd.DataFrame:
    """``results`` on ``x`` with each count of measurements, given ``study``'s designs for eps."""
    tables = []
    for m in counts:
        codecs = {label: named[label] for label in (JOINT, WAVELET, SEPARATE)}
        if m != len(study.omp.phi):
            other = Study(m, study.x, study.seed, **study.options)
            codecs = other.joint(eps) | {SEPARATE: other.like(named[SEPARATE])}
        tables.append(results({eps: codecs}, x))
    return pd.concat(tables, ignore_index=True)


def journeys(named: dict[str, Codec], x: Floats, eps: float, seed: int) -> dict[str, Floats]:
    """Titled copies of windows ``x``: ours before the channel, and three designs' after it.

    The same bits flip under each design.
    """
    flips = (np.random.default_rng(seed).random((len(x), BITS)) < eps).astype(np.int64)
    copies = {}
    for label, noisy in ((JOINT, False), (JOINT, True), (WAVELET, True), (SEPARATE, True)):
        codec = named[label]
        sent = codec.encode(x @ codec.model.phi.T)
        copy = codec.decode(sent ^ regroup(flips * noisy, (1,) * BITS, codec.bits))
        when = f"after {flips.sum()} of {flips.size} bits flip" if noisy else "before the channel"
        copies[f"{label}, {when}: {nmse_db(x, copy):.1f} dB"] = copy
    return copies
