"""Compile the kernels that the figures need: ``warm [PART...]``.

Jobs would compile them anyway, but all would wait for the same one. The parts share few kernels,
so two cores can each take one.
"""

from __future__ import annotations

import sys

import csvqlib as cs

_SIZES = ((12, 2), (32, 3), (2, 1))


def sparse() -> None:
    for n, sparsity in _SIZES:
        model = cs.SensingModel.gaussian(n, min(n, 9), sparsity)
        cs.scheme("COMSVQ-CS", model, (3, 3), cs.BSC(0.01), max_iter=3).fit(*model.sample(40_000))


def dense() -> None:
    for n, sparsity in _SIZES:
        model = cs.SensingModel.gaussian(n, min(n, 9), sparsity)
        cs.mmse(model.phi, model.sample(9)[1], sparsity, 0)
    vectors = cs.SensingModel.gaussian(12, 9, 2).sample(2500)[1]
    cs.COVQ((9, 2), init="split", max_iter=3, beam=2).fit(vectors).encode(vectors)


PARTS = {"sparse": sparse, "dense": dense}

if __name__ == "__main__":
    for part in sys.argv[1:] or PARTS:
        PARTS[part]()
