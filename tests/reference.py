"""The paper's equations written out literally, with no tricks, to test against."""

import itertools

import numpy as np


def bsc_matrix(eps, bits):
    """Equation (28)."""
    flips = np.array([[(i ^ j).bit_count() for j in range(2**bits)] for i in range(2**bits)])
    return eps**flips * (1 - eps) ** (bits - flips)


def lopsided_matrix(bits, seed=0):
    p = np.random.default_rng(seed).random((2**bits, 2**bits)) ** 4 + 6 * np.eye(2**bits)
    return p / p.sum(axis=1, keepdims=True)


def encode(x, codebooks, matrices):
    """Equation (24) for one vector, stage by stage; with one stage it is (8)."""
    sent = []
    for codebook, p in zip(codebooks, matrices, strict=True):
        costs = np.zeros(len(codebook))
        for i, j in itertools.product(range(len(codebook)), repeat=2):
            costs[i] += p[i, j] * (codebook[j] @ codebook[j] - 2 * x @ codebook[j])
            for t, i_t in enumerate(sent):
                for j_t, c in enumerate(codebooks[t]):
                    costs[i] += 2 * p[i, j] * matrices[t][i_t, j_t] * (codebook[j] @ c)
        sent.append(int(costs.argmin()))
    return sent


def centroids(x, indices, earlier, matrices):
    """Equation (25) for the stage after ``earlier``; with no earlier stage it is (11)."""
    stage, p = len(earlier), matrices[len(earlier)]
    top, bottom = np.zeros((len(p), x.shape[1])), np.zeros(len(p))
    for row, sent in zip(x, indices, strict=True):
        rest = row - sum(matrices[t][sent[t]] @ earlier[t] for t in range(stage))
        for j in range(len(p)):
            top[j] += p[sent[stage], j] * rest
            bottom[j] += p[sent[stage], j]
    return top / bottom[:, None]


def expected_error(x, sent, codebooks, matrices):
    """E|x - x_hat|^2, summed over every combination of received indices."""
    total = 0.0
    for received in itertools.product(*(range(len(c)) for c in codebooks)):
        chance = np.prod([p[i, j] for p, i, j in zip(matrices, sent, received, strict=True)])
        rebuilt = sum(c[j] for c, j in zip(codebooks, received, strict=True))
        total += chance * np.sum((x - rebuilt) ** 2)
    return total


def costs(x, means, variances=0.0):
    return ((x[:, None] - means) ** 2).sum(axis=2) + variances


def posterior_mean(phi, y, sparsity, noise_var):
    """Equation (5) as a sum over supports of Gaussian densities."""
    m, n = phi.shape
    logs, means = [], []
    for support in map(list, itertools.combinations(range(n), sparsity)):
        covariance = phi[:, support] @ phi[:, support].T + noise_var * np.eye(m)
        solved = np.linalg.solve(covariance, y.T).T
        logs.append(-((y * solved).sum(axis=1) + np.linalg.slogdet(covariance)[1]) / 2)
        means.append(np.zeros((len(y), n)))
        means[-1][:, support] = solved @ phi[:, support]
    weights = np.exp(logs - np.max(logs, axis=0))
    return np.einsum("sr,srn->rn", weights / weights.sum(axis=0), means)
