"""Time the converse bound, and audit its supremum with three more searches.

``python -m benchmarks.converse`` prints the table of docs/converse.md. Arguments such as
``32,3,20,0.01`` (N, K, R, eps) replace its settings. It fails if a search passes the margins.
"""

from __future__ import annotations

import ast
import sys
import time
from itertools import combinations_with_replacement, product

import numpy as np
from scipy.optimize import minimize

from csvqlib.converse import bound, search
from csvqlib.converse.mixture import Mixture
from csvqlib.converse.prices import Leaders
from csvqlib.evaluation import decibels

SETTINGS = (
    *[(1, 1, 2, 0), (2, 1, 8, 0.02), (64, 1, 5, 0), (12, 2, 12, 0), (12, 2, 15, 0)],
    *[(12, 2, 15, 0.01), (12, 2, 15, 0.05), (64, 2, 4, 0), (32, 3, 20, 0), (32, 3, 20, 0.05)],
    *[(64, 3, 4, 0), (128, 2, 24, 0), (32, 3, 30, 0), (128, 3, 30, 0), (128, 3, 36, 0)],
    *[(128, 1, 12, 0), (3, 3, 36, 0), (32, 3, 14, 0), (32, 3, 20, 0.01)],
)


def settle(mixture: Mixture, leaders: Leaders) -> float:
    """The largest surplus among the leaders, by ever finer rules."""
    for refine, kept in ((1, 600), (2, 20), (4, 3)):
        leaders = leaders[np.argsort(-mixture.surplus(leaders, refine))[:kept]]
    return float(mixture.surplus(leaders, 8).max())


def on_grids(mixture: Mixture) -> float:
    """Every y of a fine grid with up to K nonzeros, and of a coarser one with a flat tail."""
    n, k, knots = mixture.finest.n, mixture.finest.k, mixture.finest.knots

    def axis(count: int) -> np.ndarray:
        return np.interp(np.linspace(0, len(knots) - 1, count), np.arange(len(knots)), knots)

    sparse = combinations_with_replacement(axis({1: 5000, 2: 200, 3: 48}[k]), k)
    values = [(*y, 0.0) for y in sparse]
    lengths = [0] * len(values)
    tails = {min(m, n - k + 1) for m in (1, 2, 3, 4, 5, 6, 8, 12, 16, 32, 64, n)}
    heads = combinations_with_replacement(axis(9), k - 1)
    for head, norm, length in product(heads, axis(16), sorted(tails)):
        values.append((*head, 0.0, norm / length**0.5))
        lengths.append(length)
    counts = (np.array(values) > 0).astype(np.int64)
    counts[:, -1] *= lengths
    return settle(mixture, Leaders(np.array(values), counts))


def from_dense_starts(mixture: Mixture, starts: int = 4) -> float:
    """SciPy's simplex search, from y with no zeros and more magnitudes than ``search`` allows."""
    n, k, rng = mixture.finest.n, mixture.finest.k, np.random.default_rng(0)
    groups = min(n, 2 * k + 2 if k == 3 else 12)
    counts = np.array([[1] * (groups - 1) + [n - groups + 1]])

    def leader(y: np.ndarray) -> Leaders:
        return Leaders(np.abs(y)[None] / np.sqrt(counts), counts)

    def loss(y: np.ndarray) -> float:
        return -float(mixture.surplus(leader(y))[0])

    ends = []
    for start in range(starts):
        y = rng.standard_normal(groups)
        y[start % (k + 1) :] *= mixture.finest.knots[1] / groups**0.5 * (1 + start)
        options = {
            "maxfev": 300,
            "adaptive": True,
            "initial_simplex": y + 0.1 * np.eye(groups + 1, groups),
        }
        ends.append(leader(minimize(loss, y, method="Nelder-Mead", options=options).x))
    return max(float(mixture.surplus(end, 4)[0]) for end in ends)


def main(settings: list[tuple[int, int, int, float]]) -> None:
    """Print a row for each setting. Margins and searches are relative to the supremum found."""
    bound(1, 1, 1, 0)  # compiles
    print("| N, K, R, eps | NMSE (dB) | CPU (s) | Margins (dB) | Rule | Longer | Grids | Dense |")
    print("|---" * 8 + "|")
    for n, k, rate, eps in settings:
        start = time.process_time()
        mixture, leaders, supremum = result = bound(n, k, rate, eps)
        seconds = time.process_time() - start
        longer = search.supremum(mixture, leaders, lambda: None, effort=3, seed=2).found
        audits = (longer, on_grids(mixture), from_dense_starts(mixture))
        cells = [
            f"{n}, {k}, {rate}, {eps}",
            f"{decibels(result.value / k):.2f}",
            f"{seconds:.0f}",
            f"{decibels((mixture.mean - supremum.found) / result.value):.3f}",
            f"{supremum.quadrature / supremum.found:.2%}",
            *(f"{found / supremum.found - 1:+.2%}" for found in audits),
        ]
        print(f"| {' | '.join(cells)} |", flush=True)
        if max(audits) > supremum.padded:
            sys.exit("a search passed the margins, so this bound is not valid")


if __name__ == "__main__":
    main([ast.literal_eval(setting) for setting in sys.argv[1:]] or list(SETTINGS))
