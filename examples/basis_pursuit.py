"""A method of your own: COMSVQ-CS with basis pursuit as its estimator, in place of OMP.

basis-pursuit.yaml adds it to Fig. 9.
"""

from __future__ import annotations

import cvxpy as cp
import numpy as np

import csvqlib as cs

BATCH = 200  # vectors in one program; passing each to the solver alone takes several times longer


def basis_pursuit(phi: np.ndarray, y: np.ndarray) -> np.ndarray:
    """For each row of y, (samples, M), the x of least 1-norm with phi x = y: (samples, N)."""
    estimates = []
    for start in range(0, len(y), BATCH):
        batch = y[start : start + BATCH]
        x = cp.Variable((len(batch), phi.shape[1]))
        problem = cp.Problem(cp.Minimize(cp.sum(cp.abs(x))), [x @ phi.T == batch])
        problem.solve(solver=cp.CLARABEL)
        if problem.status != cp.OPTIMAL:
            raise RuntimeError(f"basis pursuit ended as {problem.status}")
        estimates.append(x.value)
    return np.vstack(estimates)


def build(model: cs.SensingModel, rate: int, channel: cs.BSC) -> cs.Codec:
    """A sweep calls this for each point, and then trains and tests the codec."""
    return cs.scheme(
        "COMSVQ-CS", model, rate, channel, estimator=lambda y: basis_pursuit(model.phi, y)
    )
