"""Quantizers: each maps vectors to integer words and back."""
