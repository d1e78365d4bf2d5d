"""Every fast search equals brute force, up to ties."""

import itertools
import os
import subprocess
import sys

import numpy as np
import pytest
import reference
from hypothesis import given
from hypothesis import strategies as st

import csvqlib as cs
from csvqlib.design.lloyd import Stop, TrainingSet, lloyd
from csvqlib.design.tables import expected
from csvqlib.search import DenseSearch, ScanSearch, Shifted, TreeSearch, prepare
from csvqlib.search.dense import shortlist

seeds = st.integers(0, 10**6)


def assert_optimal(search, x, means, variances):
    labels = search.nearest(means, variances)
    rows = slice(None, None, len(x) // 1500 + 1)
    costs = reference.costs(x[rows], means, variances)
    chosen = costs[np.arange(len(costs)), labels[rows]]
    np.testing.assert_allclose(chosen, costs.min(axis=1), rtol=1e-11, atol=1e-14 * x.var())


def drifting_codebooks(x, size, noisy, rng):
    """As in training: the second and third searches can use the indices of the one before."""
    means = x[rng.integers(len(x), size=size)]
    for step in (0.05, 0.02, 1.0):
        means = means + step * x.std() * rng.standard_normal(means.shape)
        yield means, noisy * x.var() * rng.random(size)


@given(seeds, st.integers(1, 4), st.sampled_from([1, 2, 37, 600]), st.booleans())
def test_tree_search(seed, sparsity, size, noisy):
    rng = np.random.default_rng(seed)
    x, _ = cs.SensingModel.gaussian(6, 4, sparsity).sample(30_000, seed)
    x[rng.random(x.shape) < 0.1] = 0  # supports of every smaller size too
    search = prepare(x)
    assert isinstance(search, TreeSearch)
    for means, variances in drifting_codebooks(x, size, noisy, rng):
        assert_optimal(search, x, means, variances)


@pytest.mark.parametrize("eps", [0, 0.02])
@pytest.mark.parametrize("sparsity", [1, 2, 3])
def test_tree_search_is_exact_for_every_vector_throughout_training(rng, sparsity, eps):
    x, _ = cs.SensingModel.gaussian(5, 4, sparsity).sample(6000, seed=1)
    data, channel = TrainingSet(x, x), cs.BSC(eps)
    assert isinstance(data.search, TreeSearch)

    def check(codebook, labels):
        costs = reference.costs(x, *expected(codebook, channel))
        np.testing.assert_allclose(costs[np.arange(len(x)), labels], costs.min(axis=1), atol=1e-13)

    lloyd(data, x[:512].copy(), channel, Stop(0, 6), rng, check)


def test_tree_search_where_squares_underflow(rng):
    x = rng.standard_normal((3000, 2))
    x[:1500, 1], x[:1500, 0] = 0, 1e-161 * x[:1500, 0]
    search, means = prepare(x), x[1480:1520].copy()
    for _ in range(2):
        assert_optimal(search, x, means, np.zeros(40))


@given(
    seeds, st.sampled_from([1, 3]), st.sampled_from([1, 2, 37, 600]), st.booleans(), st.booleans()
)
def test_scan_search(seed, sparsity, size, noisy, shifted):
    rng = np.random.default_rng(seed)
    x, _ = cs.SensingModel.gaussian(21, 4, sparsity).sample(3001, seed)
    x *= (rng.random(x.shape) > 0.1) * 10.0 ** rng.integers(-12, 12)
    origin = Shifted(x, x[:50] + 0.1 * x.std(), rng.integers(50, size=3001)) if shifted else None
    x = x - origin.shifts[origin.labels] if shifted else x
    search = prepare(x, origin)
    assert isinstance(search, ScanSearch)
    for means, variances in drifting_codebooks(x, size, noisy, rng):
        assert_optimal(search, x, means, variances)
        twins = np.vstack([means, means * (1 + 1e-8)])  # alike in float32
        assert_optimal(search, x, twins, np.tile(variances, 2))


@given(seeds, st.integers(1, 33), st.sampled_from([1, 2, 37, 600]), st.booleans())
def test_dense_search(seed, dim, size, noisy):
    rng = np.random.default_rng(seed)
    x = rng.standard_normal((3001, dim)) * rng.random((3001, 1))
    search = DenseSearch(x)
    for means, variances in drifting_codebooks(x, size, noisy, rng):
        assert_optimal(search, x, means, variances)


@pytest.mark.parametrize("dim", [2, 9])
@pytest.mark.parametrize(("offset", "scale"), [(0, 1e-12), (0, 1e12), (1e7, 1), (0, 1e60)])
def test_search_at_any_scale(rng, dim, offset, scale):
    x = offset + scale * rng.standard_normal((3000, dim))
    search = prepare(x)
    for means, variances in drifting_codebooks(x, 600, False, rng):
        assert_optimal(search, x, means, variances)


def test_dense_search_separates_what_float32_cannot(rng):
    centres = 100 * rng.standard_normal((4, 8))
    means = np.repeat(centres, 40, axis=0) + 1e-5 * rng.standard_normal((160, 8))
    x = np.repeat(centres, 100, axis=0) + 1e-5 * rng.standard_normal((400, 8))
    labels = DenseSearch(x).nearest(means, np.zeros(160))
    assert (labels == reference.costs(x, means).argmin(axis=1)).all()


def test_repeated_points_and_codevectors(rng):
    x = rng.integers(-1, 2, size=(6000, 3)).astype(float)
    means = rng.integers(-1, 2, size=(600, 3)) * 0.5
    for search in (TreeSearch.if_worthwhile(x), DenseSearch(x)):
        assert_optimal(search, x, means, np.zeros(600))
        assert_optimal(search, x, means[::-1].copy(), np.zeros(600))


def test_shortlist_is_the_sorted_best(rng):
    x, means, variances = rng.normal(size=(500, 7)), rng.normal(size=(99, 7)), rng.random(99)
    costs = reference.costs(x, means, variances)
    listed = np.take_along_axis(costs, shortlist(x, means, variances, 5), axis=1)
    np.testing.assert_allclose(listed, np.sort(costs)[:, :5], rtol=1e-5)


def test_a_full_beam_is_exhaustive_search_of_the_expected_error(rng):
    codebooks = [rng.normal(size=(size, 3)) for size in (4, 2, 4)]
    matrices = [reference.bsc_matrix(0.1, bits) for bits in (2, 1, 2)]
    x = rng.normal(size=(12, 3))
    indices = cs.COVQ.from_codebooks(codebooks, cs.BSC(0.1), beam=8).encode(x)
    for row, sent in zip(x, indices, strict=True):
        paths = itertools.product(range(4), range(2), range(4))
        best = min(paths, key=lambda path: reference.expected_error(row, path, codebooks, matrices))
        assert tuple(sent) == best


def test_a_narrow_beam_keeps_the_cheapest_paths(rng):
    codebooks, x = [rng.normal(size=(16, 5)) for _ in range(3)], rng.normal(size=(40, 5))
    indices = cs.COVQ.from_codebooks(codebooks, beam=3).encode(x)
    for row, sent in zip(x, indices, strict=True):
        paths = [((), row)]
        for codebook in codebooks:
            paths = [((*p, i), rest - c) for p, rest in paths for i, c in enumerate(codebook)]
            paths = sorted(paths, key=lambda path: path[1] @ path[1])[:3]
        assert tuple(sent) == paths[0][0]


TRAIN = """
import csvqlib as cs
x, y = cs.SensingModel.gaussian(12, 9, 2, 0.01).sample(40000, 1)
q = cs.COVQ((10, 4, 3), cs.BSC(0.01), max_iter=6).fit(x)
print(*(repr(float(v)) for c in q.codebooks for v in c.ravel()))
"""


def train_with(**settings):
    run = subprocess.run([sys.executable, "-c", TRAIN], env=os.environ | settings, stdout=-1)
    assert run.returncode == 0
    return np.array(run.stdout.split(), dtype=float)


def test_same_codebook_on_any_threads_and_on_a_cpu_without_wide_registers(tmp_path):
    one, two = train_with(NUMBA_NUM_THREADS="1"), train_with(NUMBA_NUM_THREADS="2")
    assert np.array_equal(one, two)
    plain = train_with(NUMBA_CPU_NAME="generic", NUMBA_CACHE_DIR=str(tmp_path))
    np.testing.assert_allclose(plain, one, atol=1e-9)
