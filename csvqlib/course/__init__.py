"""What the notebooks need besides the mathematics: parameters, outputs and demonstrations."""

from pathlib import Path

from ..experiments.tables import wide
from .run import Run, committed

SAMPLE_SIGNALS = Path(__file__).with_name("sample_signals.csv")

__all__ = ["SAMPLE_SIGNALS", "Run", "committed", "wide"]
