"""The converse bound for the sparse source and a BSC, behind ``bounds.converse``.

``prices`` has the integrals, ``mixture`` the channel, ``fit`` tightens the bound, and ``search``
finds the supremum on which its validity rests. docs/converse.md has the proof.
"""

from __future__ import annotations

from functools import lru_cache
from typing import NamedTuple

from .._runtime import progress
from . import fit, search
from .mixture import Mixture
from .prices import Leaders

MAX_SPARSITY = 3
MAX_LENGTH = 128
MAX_BITS_PER_NONZERO = 12  # beyond it the knots are too coarse for the fit to settle


class Bound(NamedTuple):
    """A bound, with what is needed to check it."""

    mixture: Mixture
    leaders: Leaders  # those that the fit left with the largest surplus
    supremum: search.Supremum

    @property
    def value(self) -> float:
        """The MSE per vector, less the margins."""
        return self.mixture.mean - self.supremum.padded


def check(n: int, k: int, rate: float, eps: float) -> None:
    """Refuse a setting that is past the limits."""
    for name, value, limit in (
        ("sparsity K", k, MAX_SPARSITY),
        ("length N", n, MAX_LENGTH),
        ("rate", rate, MAX_BITS_PER_NONZERO * k),
    ):
        if value > limit:
            raise ValueError(
                f"{name} is {value:g}, past the converse bound's limit of {limit}; it takes K up "
                f"to {MAX_SPARSITY}, N up to {MAX_LENGTH} and R up to {MAX_BITS_PER_NONZERO} K. "
                "bounds.known_support is a weaker bound that goes further"
            )
    if eps and rate != int(rate):
        raise ValueError(f"rate must be a whole number of bits on a noisy channel, got {rate}")


@lru_cache(maxsize=256)
def bound(n: int, k: int, rate: float, eps: float) -> Bound:
    """The bound for an encoder that sees the source itself. Its seeds are fixed."""
    check(n, k, rate, eps)
    mixture = Mixture(n, k, rate, eps)
    with progress("converse bound", 1 + fit.ROUNDS + search.STAGES) as bar:
        leaders = fit.fit(mixture, bar.update)
        return Bound(mixture, leaders, search.supremum(mixture, leaders, bar.update))
