"""The rival of splitting in ``init="auto"``: a start for data of any shape.

Splitting gives every cell the same number of descendants, so it can leave several clusters to one
codevector. Here codevectors are drawn where the error is, as in k-means++ (Arthur and
Vassilvitskii), but many at a time. The least useful are then drawn again.
"""

from __future__ import annotations

import numpy as np

from .._checks import Floats, Ints
from ..channels import BSC, Channel
from ..search.groups import sort_by_key
from .lloyd import Design, Stop, TrainingSet, converge, lloyd
from .sampled import usefulness
from .tables import squared_norms

_GROWTH = 0.5  # of the codebook, in each round
_TRIALS = 3  # candidates drawn for each place
_ROUNDS, _MISSES = 30, 3  # swaps end after this many rounds, or this many that gain little
_WORTHWHILE = 0.01
_STEPS = Stop(0, 4)
_BLOCK = 2**15  # numbers that stay in the cache


def spread_design(
    data: TrainingSet, bits: int, channel: Channel, stop: Stop, rng: np.random.Generator
) -> Design:
    """Algorithm 1, from codevectors that follow the data and are numbered for the channel."""
    size, clean = 2**bits, BSC(0.0)
    # Outliers matter most, so a part of the data would not do. The cells fit what the encoder sees.
    seen = data if data.targets is data.vectors else TrainingSet(data.vectors, data.vectors)
    best = lloyd(seen, seen.vectors[:1].copy(), clean, Stop(0, 2), rng)
    while (held := len(best.codebook)) < size:
        added = _offers(seen, best, rng)[0][: min(int(_GROWTH * held) + 1, size - held)]
        best = lloyd(seen, np.vstack([best.codebook, added]), clean, Stop(0, 1), rng)
    best = lloyd(seen, best.codebook, clean, _STEPS, rng)
    misses = 0
    for _ in range(_ROUNDS):
        trial = lloyd(seen, _swapped(seen, best, 2.0**-misses, rng), clean, _STEPS, rng)
        misses += trial.distortion > (1 - _WORTHWHILE) * best.distortion
        best = trial if trial.distortion < best.distortion else best
        if misses == _MISSES:
            break
    start = best.codebook if channel.noiseless else _numbered(best.codebook)
    return converge(data, start, channel, stop, rng)


def _swapped(
    data: TrainingSet, design: Design, boldness: float, rng: np.random.Generator
) -> Floats:
    """The codebook with its least useful rows replaced by offers that promise more."""
    offers, savings = _offers(data, design, rng)
    losses, heirs = usefulness(design)
    weakest = np.argsort(losses, kind="stable")
    rank = np.argsort(weakest)
    weakest = weakest[(rank < rank[heirs])[weakest]]  # of two that share a cluster, one must stay
    count = max(np.count_nonzero(losses[weakest] < 4 * boldness * savings[: len(weakest)]), 1)
    codebook = design.codebook.copy()
    codebook[weakest[:count]] = offers[:count]
    return codebook


def _offers(data: TrainingSet, design: Design, rng: np.random.Generator) -> tuple[Floats, Floats]:
    """A new codevector from each cell, and the error that it would save there, best first.

    Candidates are drawn in proportion to their error.
    """
    vectors, labels, size = data.vectors, design.labels, len(design.codebook)
    errors = _errors(vectors, design.codebook, labels)
    offers, savings, cells = np.empty_like(design.codebook), np.zeros(size), np.arange(size)
    order, _ = sort_by_key(labels, size)
    running, totals = np.cumsum(errors[order]), np.bincount(labels, errors, size)
    ends = np.cumsum(totals)
    for trial in range(_TRIALS):
        drawn = np.searchsorted(running, ends - totals * rng.random(size))
        candidates = vectors[order[np.minimum(drawn, len(order) - 1)]]
        saved = np.maximum(errors - _errors(vectors, candidates, labels), 0)
        saved = np.bincount(labels, saved, size)
        better = cells[(saved > savings) | (trial == 0)]
        offers[better], savings[better] = candidates[better], saved[better]
    ranking = np.argsort(-savings, kind="stable")
    return offers[ranking], savings[ranking]


def _errors(vectors: Floats, codebook: Floats, labels: Ints) -> Floats:
    """Each vector's squared distance from its row of the codebook."""
    errors, step = np.empty(len(vectors)), _BLOCK // vectors.shape[1] + 1
    for start in range(0, len(vectors), step):
        rows = slice(start, start + step)
        errors[rows] = squared_norms(vectors[rows] - codebook.take(labels[rows], axis=0))
    return errors


def _numbered(codebook: Floats) -> Floats:
    """Order a (2**R, dim) codebook so that close indices hold close codevectors: halve it again
    and again across its widest direction, each halving giving one bit."""
    groups = codebook[None]
    while (members := groups.shape[1]) > 1:
        centred = groups - groups.mean(axis=1, keepdims=True)
        centred /= np.abs(centred).max() or 1.0
        axis = np.take_along_axis(centred, np.abs(centred).sum(axis=2).argmax(1)[:, None, None], 1)
        axis = axis[:, 0]
        for _ in range(5):  # power iteration
            axis = np.einsum("gm,gmk->gk", np.einsum("gmk,gk->gm", centred, axis), centred)
            axis /= np.abs(axis).max(axis=1, keepdims=True) + 1e-300
        axis *= np.where(np.einsum("gk,k->g", axis, axis[0]) < 0, -1, 1)[:, None]
        order = np.argsort(np.einsum("gmk,gk->gm", centred, axis), axis=1, kind="stable")
        groups = np.take_along_axis(groups, order[:, :, None], 1)
        groups = groups.reshape(-1, members // 2, codebook.shape[1])
    return np.ascontiguousarray(groups[:, 0])
