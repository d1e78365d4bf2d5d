"""Codebook design: the paper's Algorithms 1 and 2, and the improvements on them."""
