"""What each option gains on the photographs, and how JPEG does with the same channel bits."""

from __future__ import annotations

from collections.abc import Iterable
from functools import cache

import pandas as pd

from .._checks import Floats
from ..channels import BSC
from ..codec import Codec
from ..estimators.learned import Learned
from ..estimators.omp import OMP
from ..model import SensingModel
from ..schemes import scheme
from . import jpeg, photos
from .sensor import Sensor

RESTART = 4  # JPEG's blocks between restart markers: the area of one of our patches
OURS, FAIR = "learned + beam + refinement", "OMP + beam + refinement"
PLAIN, MARKED, IDEAL = "JPEG", "JPEG with restart markers", "JPEG behind an ideal channel code"


def with_options(
    paper: dict[float, Codec], x: Floats, seed: int, beam: int, refine: int
) -> dict[float, dict[str, Codec]]:
    """For each eps, the paper's COMSVQ-CS with the options added in turn, for both estimators."""
    first = next(iter(paper.values()))
    model, rate = first.model, first.bits
    sensors = {"OMP": Sensor(OMP(model), x, seed), "learned": Sensor(Learned(model), x, seed)}
    codecs: dict[float, dict[str, Codec]] = {eps: {} for eps in paper}
    for eps, named in codecs.items():
        for name, sensor in sensors.items():
            if name == "learned" and eps == 0:
                named["linear"] = Sensor(Learned(model, 1), x, seed).design(rate, eps)
            named[name] = greedy = paper[eps] if name == "OMP" else sensor.design(rate, eps)
            named[f"{name} + beam"] = sensor.improved(greedy, beam)
            named[f"{name} + beam + refinement"] = sensor.improved(greedy, beam, refine)
    return codecs


def fewer_measurements(
    full: SensingModel, share: int, x: Floats, rate: tuple[int, ...], seed: int, **options: int
) -> pd.DataFrame:
    """The PSNR of ``with_options`` on a clean channel, with M and K divided by ``share``."""
    model = SensingModel.gaussian(full.n, max(full.m // share, 1), max(full.sparsity // share, 1))
    paper = scheme("COMSVQ-CS", model, rate).fit(x, x @ model.phi.T, seed=seed)
    return photos.psnr_table(with_options({0: paper}, x, seed, **options))


def as_jpeg(image: Floats, rate: float, restart: int = 0) -> jpeg.Jpeg | None:
    """The best JPEG file within ``rate`` bits a patch, if there is one."""
    return jpeg.within(image, rate * image.size / photos.SIDE**2, restart)


def jpeg_table(rate: int, channels: Iterable[float], repeats: int = 10) -> pd.DataFrame:
    """JPEG's PSNR with at most ``rate`` channel bits a patch. A form that needs more is left out.

    The ideal code carries the capacity's share of those bits without error.
    """

    @cache
    def files(bits: float, restart: int) -> list[jpeg.Jpeg]:
        found = [as_jpeg(photos.photograph(name), bits, restart) for name in photos.TESTING]
        return [file for file in found if file] if all(found) else []

    def row(sent: list[jpeg.Jpeg], eps: float) -> dict[str, float]:
        turn = iter(sent)

        def copies(image: Floats, seeds: range) -> list[Floats]:
            file = next(turn)
            return [file.flipped(eps, seed).image() for seed in seeds]

        scores = photos.score(copies, repeats if eps else 1)
        return scores | {"bits_used": sum(file.bits for file in sent) / scores["test_samples"]}

    rows = []
    for eps in channels:
        for label, sent, flips in (
            (PLAIN, files(rate, 0), eps),
            (MARKED, files(rate, RESTART), eps),
            (IDEAL, files(rate * BSC(eps).capacity, 0), 0),
        ):
            if sent:
                setting = {"curve": label, "scheme": "JPEG", "rate": rate, "eps": eps}
                rows.append(setting | row(sent, flips))
    return pd.DataFrame(rows)


def received_row(name: str, codecs: dict[str, Codec], eps: float, seed: int) -> dict[str, Floats]:
    """A photograph and its copy under each labelled codec, titled with the PSNR."""
    original = photos.photograph(name)
    row = {f"{name}\n(scikit-image)": original}
    for label, codec in codecs.items():
        (copy,) = photos.received(codec, original, eps, [seed])
        row[_title(label, original, copy, eps)] = copy
    return row


def beside_jpeg(codec: Codec, eps: float, seed: int) -> dict[str, Floats]:
    """The first test photograph under ``codec``, and as JPEG files with no more channel bits."""
    (_, original), ours = received_row(photos.TESTING[0], {"ours": codec}, eps, seed).items()
    row = dict([ours])
    for label, restart in ((PLAIN, 0), (MARKED, RESTART)):
        if file := as_jpeg(original, sum(codec.bits), restart):
            copy = file.flipped(eps, seed).image()
            row[_title(label, original, copy, eps)] = copy
    return row


def _title(label: str, original: Floats, copy: Floats, eps: float) -> str:
    return f"{label}\n{photos.psnr(original, copy):.1f} dB at eps={eps:g}"
