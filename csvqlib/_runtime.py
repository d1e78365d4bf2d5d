"""Compilation, threads and progress bars."""

from __future__ import annotations

import os
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from typing import Any

import numba
from tqdm import tqdm


def kernel(function: Callable[..., Any], **options: Any) -> Callable[..., Any]:
    """Compile with numba, releasing the GIL, and cache on disk where that is possible."""
    options = {"nogil": True, "error_model": "numpy", **options}
    try:
        return numba.njit(cache=True, **options)(function)
    except RuntimeError:  # nowhere writable
        return numba.njit(**options)(function)


def reassociating_kernel(function: Callable[..., Any]) -> Callable[..., Any]:
    """A kernel whose sums may be reordered and fused, which lets them vectorise."""
    return kernel(function, fastmath={"reassoc", "contract"})


def progress(label: str, total: int | None = None) -> tqdm:
    """A bar that appears after two seconds of work. ``CSVQ_PROGRESS=0`` hides it."""
    hidden = os.environ.get("CSVQ_PROGRESS") == "0"
    return tqdm(desc=label, total=total, delay=2, leave=False, disable=hidden)


def in_parallel(
    work: Callable[..., Any], total: int, *args: Any, grain: int = 4096, label: str = ""
) -> None:
    """Call ``work(start, stop, *args)`` on pieces of ``range(total)``, in numba's thread count.

    Pieces hold at least ``grain`` items and write to disjoint outputs, so the result does not
    depend on the threads. Python threads, unlike ``prange``, let Ctrl-C and the bar through.
    """
    if total <= grain:
        work(0, total, *args)
        return
    threads = numba.get_num_threads()
    step = max(grain, -(-total // (16 * threads)))

    def piece(start: int) -> int:
        stop = min(start + step, total)
        work(start, stop, *args)
        return stop - start

    with ThreadPoolExecutor(threads) as pool:
        pieces = pool.map(piece, range(0, total, step))
        if not label:
            list(pieces)
            return
        with progress(label, total) as bar:
            for done in pieces:
                bar.update(done)
