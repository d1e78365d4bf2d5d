"""The steps that the Snakefile and the Makefile run. Not part of the installed library."""

import sys
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]

# jsonschema, which nbformat imports, would spend two seconds on this optional grammar for IRIs.
sys.modules.setdefault("rfc3987_syntax", None)  # type: ignore[arg-type]
