"""Sparse estimators: each maps measurements to an estimate of the source."""
