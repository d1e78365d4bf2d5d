"""Comparing the schemes on a user's own signals."""

from __future__ import annotations

import warnings
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from .._bits import share
from .._checks import Floats, as_choice, as_int, as_rng, as_rows
from .._runtime import progress
from ..channels import BSC
from ..codec import Codec
from ..evaluation import Evaluation, evaluate, nmse
from ..model import SensingModel
from ..schemes import scheme
from .points import Row, nmse_columns

MIN_SIGNALS = 100
MEAN = "training mean (0 bits)"
_PER_CELL = 8
_MOST_STAGE_BITS = 12
_SOLVED = 500  # BPDQ solves a convex program for each vector

Pair = tuple[Floats, Floats]  # signals, and their measurements


class Comparison(NamedTuple):
    """The results, best first; the best codec; and why any scheme could not run.

    The table has a row for ``MEAN``, which is no codec. Its ``note`` says why a design did badly.
    """

    table: pd.DataFrame
    best: Codec
    skipped: dict[str, str]

    @property
    def winner(self) -> str:
        """The label of ``best`` in the table."""
        return next(label for label in self.table["design"] if label != MEAN)


def check_shapes(x: Floats, phi: Floats | None = None) -> None:
    """Refuse too few (samples, N) signals, or an (M, N) matrix that does not fit them."""

    def transposed(file: str) -> str:
        option = f'read_options={{"{file}": {{"transpose": True}}}}'
        return f"Transpose it, or in the notebook set {option}"

    count, n = x.shape
    flipped = "the signals look transposed, with one in each column and not in each row. "
    flipped += transposed("signals")
    if phi is not None and phi.shape[1] != n:
        cause = "if a column of the signals holds labels, pick the others with columns="
        if phi.shape[0] == n:
            cause = f"the matrix looks transposed. {transposed('matrix')}"
        elif phi.shape[1] == count:
            cause = flipped
        raise ValueError(
            f"the matrix has shape {phi.shape}, but signals of shape {x.shape} need one with "
            f"N={n} columns: {cause}"
        )
    if count < MIN_SIGNALS:
        raise ValueError(
            f"there are {count} signals (rows), and at least {MIN_SIGNALS} are needed"
            + (f": {flipped}" if n >= MIN_SIGNALS else "")
        )
    if phi is None and n > count:
        warnings.warn(f"there are {count} signals of length {n}: {flipped}", stacklevel=2)


def parts(model: SensingModel, x: Floats, seed: int = 0, split: str = "random") -> list[Pair]:
    """Measure the signals, and cut them into 60% to train, 20% to rank and 20% to test.

    With ``split="time"`` the parts follow the order of the rows.
    """
    by_time = as_choice("split", split, ("random", "time")) == "time"
    rng, cuts = as_rng(seed), [len(x) * 3 // 5, len(x) * 4 // 5]
    if by_time:
        # The learned prior holds out runs of training rows, so those keep their order. The other
        # parts are shuffled, so that their first rows are a fair sample.
        train, *others = np.split(x, cuts)
        x = np.vstack([train, *map(rng.permutation, others)])
    else:
        x = rng.permutation(x)
    y = x @ model.phi.T + np.sqrt(model.noise_var) * rng.standard_normal((len(x), model.m))
    return list(zip(np.split(x, cuts), np.split(y, cuts), strict=True))


def _designs(rate: int, signals: int) -> dict[str, tuple[str, Any, dict[str, Any]]]:
    """The scheme, bits and options of each design, for so many training signals."""
    most = min((signals // _PER_CELL).bit_length() - 1, _MOST_STAGE_BITS)
    stages = share(rate, min(max(-(-rate // most), 2), rate))
    improved, learned = {"beam": 8, "refine": 5, "calibrate": True}, {"estimator": "learned"}
    return {
        **{name: (name, rate, {}) for name in ("COVQ-CS", "NNC-CS")},
        **({"COVQ-CS, learned": ("COVQ-CS", rate, learned)} if rate <= most else {}),
        **{name: (name, stages, {}) for name in ("COMSVQ-CS", "MSNNC-CS")},
        **{f"{name}, learned": (name, stages, learned) for name in ("COMSVQ-CS", "MSNNC-CS")},
        "COMSVQ-CS, beam + refine + calibrate": ("COMSVQ-CS", stages, improved),
        "COMSVQ-CS, learned + beam + refine + calibrate": ("COMSVQ-CS", stages, improved | learned),
        **{name: (name, rate, {}) for name in ("SSC", "SSC-BCH", "BPDQ", "Orbit-CS")},
    }


def compare(
    model: SensingModel, x: Floats, rate: int, eps: float, seed: int = 0, split: str = "random"
) -> Comparison:
    """Train on 60% of the (samples, N) signals, rank on 20%, and report on the other 20%.

    Use ``split="time"`` where neighbouring rows are alike, as overlapping windows are.
    """
    x = as_rows("x", x)
    check_shapes(x, model.phi)
    train, *held_out = parts(model, x, seed, split)
    for name, (signals, _) in zip(("ranking", "test"), held_out, strict=True):
        if not signals.any():
            raise ValueError(f"the {name} signals are all zero, so their NMSE is undefined")
    mean = train[0].mean(axis=0)
    rows = [_row(MEAN, [nmse(a, np.tile(mean, (len(a), 1))) for a, _ in held_out])]

    channel, codecs, skipped = BSC(eps), {}, {}
    designs = _designs(as_int("rate", rate, 1), len(train[0]))
    with progress("comparing designs", len(designs)) as bar:
        for label, (name, bits, options) in designs.items():
            try:
                codec = scheme(name, model, bits, channel, **options)
                notes = _fit(codec, train, seed)
                part = slice(_SOLVED if name == "BPDQ" else None)
                scores = [evaluate(codec, a[part], b[part], seed=seed) for a, b in held_out]
            except ValueError as error:
                skipped[label] = str(error)
            else:
                codecs[label] = codec
                rows.append(_row(label, scores, notes or _remarks(scores[1], rows[0], len(x))))
            bar.update()
    if not codecs:
        raise ValueError(f"no design could be trained: {skipped}")
    table = pd.DataFrame(rows).sort_values("ranking_db", kind="stable", ignore_index=True)
    return Comparison(table, next(codecs[k] for k in table["design"] if k != MEAN), skipped)


def _fit(codec: Codec, train: Pair, seed: int) -> str:
    """Train, and return what training warned of, such as why the codec decodes only zeros."""
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", RuntimeWarning)
        codec.fit(*train, seed=seed)
    notes = (str(w.message) for w in caught if issubclass(w.category, RuntimeWarning))
    return "; ".join(dict.fromkeys(note.removeprefix(f"{codec.name} ") for note in notes))


def _remarks(result: Evaluation, baseline: Row, signals: int) -> str:
    remarks = {
        "no better than the mean": result.nmse_db >= baseline["nmse_db"],
        f"tested on {result.samples} signals": result.samples < signals // 5,
        f"the solver failed on {result.solver_failures} signals": result.solver_failures,
    }
    return "; ".join(remark for remark, applies in remarks.items() if applies)


def _row(label: str, scores: list[Evaluation], note: str = "") -> Row:
    ranking, test = scores
    return {"design": label, "ranking_db": ranking.nmse_db} | nmse_columns(test) | {"note": note}
