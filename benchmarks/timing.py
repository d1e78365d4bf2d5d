"""Timing a call, and printing one comparison."""

from __future__ import annotations

import statistics
import time
from collections.abc import Callable
from typing import Any


def timed(work: Callable[..., Any], *args: Any, runs: int = 3) -> tuple[float, Any]:
    """The median seconds of ``work(*args)``, and its result. Slow work runs once."""
    seconds: list[float] = []
    while len(seconds) < runs and sum(seconds) < 12:
        start = time.perf_counter()
        result = work(*args)
        seconds.append(time.perf_counter() - start)
    return statistics.median(seconds), result


def report(work: str, peer: str, ours: float, theirs: float, *nmse: float) -> None:
    """A row of the table. ``nmse`` is ours and the peer's, on test data."""
    quality = " | ".join(f"{db:.2f}" for db in nmse) or " | "
    times = f"{ours:.3g} | {theirs:.3g} | {theirs / ours:.2f}x"
    print(f"| {work} | {peer} | {times} | {quality} |", flush=True)
