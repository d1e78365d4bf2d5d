"""Verdicts and summaries, computed from the experiments' CSVs."""
