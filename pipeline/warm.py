"""Compile the kernels once, since numba's disk cache has no lock between parallel jobs."""

from __future__ import annotations

import csvqlib as cs


def main() -> None:
    for n, sparsity in ((2, 1), (12, 2), (32, 3)):
        model = cs.SensingModel.gaussian(n, min(n, 9), sparsity)
        x, y = model.sample(40_000)
        cs.mmse(model.phi, y[:9], sparsity, 0)
        options = {"max_iter": 3, "beam": 2, "refine": 1}
        cs.scheme("COMSVQ-CS", model, (3, 3), cs.BSC(0.01), **options).fit(x, y)
    cs.scheme("Orbit-CS", model, 16).fit(x[:5000], y[:5000])
    cs.COVQ(9, max_iter=3).fit(y[:5000])


if __name__ == "__main__":
    main()
