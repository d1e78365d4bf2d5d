"""Exact codebook search: argmin over i of |x - a_i|^2 + v_i, which is (8) and (24)."""

from __future__ import annotations

from .._checks import Floats
from .dense import DenseSearch
from .scan import ScanSearch, Shifted
from .tree import TreeSearch

Search = TreeSearch | ScanSearch | DenseSearch

__all__ = ["DenseSearch", "ScanSearch", "Search", "Shifted", "TreeSearch", "prepare"]


def prepare(vectors: Floats, origin: Shifted | None = None) -> Search:
    """Set up the fastest search for (samples, dim) vectors, to be run against many codebooks.

    ``origin`` says how residuals came about, which may allow a faster search.
    """
    return (
        TreeSearch.if_worthwhile(vectors)
        or ScanSearch.if_worthwhile(vectors, origin)
        or DenseSearch(vectors)
    )
