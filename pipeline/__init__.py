"""The steps that the Snakefile and the Makefile run. Not part of the installed library."""

from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
