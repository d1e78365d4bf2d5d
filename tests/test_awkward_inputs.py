"""Inputs that are known to break k-means, OMP and coding libraries."""

import numpy as np
import pandas as pd
import pytest
import reference

import csvqlib as cs


@pytest.mark.parametrize("init", ["split", "sample"])
@pytest.mark.parametrize("seed", range(4))
@pytest.mark.parametrize(
    ("distinct", "copies", "rate"), [(9, 100, 4), (16, 1, 4), (512, 1, 9), (1, 9, 2)]
)
def test_no_more_distinct_points_than_codevectors(seed, distinct, copies, rate, init):
    x = np.repeat(np.random.default_rng(seed).normal(size=(distinct, 3)), copies, axis=0)
    assert cs.COVQ(rate, init=init).fit(x, seed=seed).distortion(x) == 0


@pytest.mark.parametrize(
    "x", [np.eye(64), np.arange(64.0)[:, None], 1.3 ** np.arange(64.0)[:, None], np.zeros((64, 2))]
)
def test_structured_points_fill_the_codebook(x):
    assert cs.COVQ(6).fit(x).distortion(x) <= 1e-28 * x.var()


@pytest.mark.parametrize("dim", [2, 8])
@pytest.mark.parametrize("channel", [None, cs.BSC(0.02)])
@pytest.mark.parametrize(("offset", "scale"), [(1000, 0.01), (0, 1e-12), (0, 1e12)])
def test_offset_and_scale_do_not_matter(rng, dim, channel, offset, scale):
    x = rng.normal(size=(5000, dim))
    moved = (offset + scale * x).astype(np.float32)
    q = cs.COVQ((4, 2), channel).fit(moved)
    plain = cs.COVQ((4, 2), channel).fit(x).distortion(x)
    assert q.distortion(moved) / scale**2 == pytest.approx(plain, rel=0.08 if offset else 1e-3)
    assert q.history[-1].min() == pytest.approx(q.distortion(moved), rel=1e-6)


def read_only(x):
    x = x.copy()
    x.flags.writeable = False
    return x


@pytest.mark.parametrize(
    "dress",
    [
        np.ndarray.tolist,
        lambda x: x.astype(np.int8),
        np.asfortranarray,
        lambda x: np.repeat(x, 2, axis=1)[:, ::2],
        lambda x: x.astype(">f8"),
        read_only,
        pd.DataFrame,
    ],
)
def test_any_kind_of_array_gives_the_same_result(rng, dress):
    x, phi = rng.integers(-9, 9, size=(300, 5)).astype(float), rng.normal(size=(5, 8))
    given = dress(x.copy())
    assert np.array_equal(cs.COVQ(3).fit(given).encode(given), cs.COVQ(3).fit(x).encode(x))
    assert np.array_equal(cs.omp(phi, given, 2), cs.omp(phi, x, 2))
    assert np.array_equal(cs.mmse(phi, given, 2, 0.1), cs.mmse(phi, x, 2, 0.1))
    assert np.array_equal(np.asarray(given), x)


@pytest.mark.parametrize("noise", [None, 0, 0.1])
def test_degenerate_columns_and_measurements(rng, noise):
    phi = rng.normal(size=(5, 8))
    phi[:, 1], phi[:, 2] = phi[:, 0], 0
    y = np.array([np.zeros(5), 2 * phi[:, 4], phi[:, 0], rng.normal(size=5)])
    for matrix in (0 * phi, phi):
        x = cs.omp(matrix, y, 3) if noise is None else cs.mmse(matrix, y, 3, noise)
        assert np.isfinite(x).all() and not x[0].any() and not x[:, 2].any()
    if not noise:
        np.testing.assert_allclose(x[:3] @ phi.T, y[:3], atol=1e-9)


def test_a_useless_channel_gives_the_mean(rng):
    x = rng.normal(3, 1, size=(3000, 6))
    q = cs.COVQ((5, 3), cs.BSC(0.5)).fit(x)
    np.testing.assert_allclose(q.decode([[7, 1], [30, 5]]), [x.mean(axis=0)] * 2)


def test_a_dmc_output_that_never_occurs(rng):
    p, x = reference.lopsided_matrix(2), rng.normal(size=(500, 2))
    p[:, 0] += p[:, 3]
    p[:, 3] = 0
    q = cs.COVQ(2, cs.DMC(p)).fit(x)
    assert np.isfinite(q.codebooks[0]).all() and q.distortion(x) < 0.7 * x.var() * 2


MODEL = cs.SensingModel.gaussian(12, 9, 2)
X, Y = MODEL.sample(100)
READY = cs.COVQ.from_codebooks([X[:4], X[:8]])


def spoilt(value):
    x = X.copy()
    x[[17, 40], 3] = value
    return x


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: cs.COVQ(7).fit(X), "128 codevectors.*100 training"),
        (lambda: cs.COVQ(2).fit(spoilt(np.nan)), "nan in row 17"),
        (lambda: READY.encode(spoilt(-np.inf)), "inf in row 17"),
        (lambda: cs.COVQ(2).fit(X + 1j), "complex"),
        (lambda: cs.COVQ(2).fit([[1, 2], [3]]), "rectangular"),
        (lambda: cs.COVQ(2).fit(X.astype(str)), "real numbers"),
        (lambda: cs.COVQ(2).encode(X), "call fit"),
        (lambda: cs.COVQ(40), "limit is 20.*stages"),
        (lambda: cs.COVQ(2.5), "rate must be an integer, got 2.5"),
        (lambda: cs.COVQ(2, 0.01), "BSC"),
        (lambda: cs.COVQ(2, init="kmeans"), "init.*'kmeans'"),
        (lambda: cs.COVQ(3, cs.DMC(np.eye(4))), "size 2..3 = 8"),
        (lambda: cs.COVQ.from_codebooks([X[:3]]), r"2\*\*bits rows.*\(3, 12\)"),
        (lambda: READY.decode([[-1, 0]]), "-1 in row 0"),
        (lambda: READY.decode([[0, 0], [4, 0]]), r"4 in row 1.*\[0, 3\]"),
        (lambda: READY.decode([[0.5, 1]]), "integers"),
        (lambda: cs.omp(MODEL.phi, Y, 10), r"sparsity=10.*\(9, 12\)"),
        (lambda: cs.omp(MODEL.phi, X, 2), r"\(9, 12\).*\(100, 12\)"),
        (lambda: cs.mmse(MODEL.phi.T, Y, 2, 0), r"\(12, 9\).*\(100, 9\)"),
        (lambda: cs.mmse(np.ones((20, 256)), np.ones(20), 10, 0.1), "limit is 200000; use OMP"),
        (lambda: cs.BSC(0.6), r"eps.*\[0, 0.5\], got 0.6"),
        (lambda: cs.BSC(np.nan), "eps"),
        (lambda: cs.DMC([[0.9, 0.2], [0.1, 0.8]]), "row [01] sums to"),
        (lambda: cs.DMC(np.eye(3)), r"\(3, 3\)"),
        (lambda: cs.scheme("SSC", MODEL, 6), "at least 7"),
        (lambda: cs.scheme("SSC-BCH", MODEL, 14), "at least 15"),
        (lambda: cs.scheme("SSC-coded", MODEL, 13), "at least 14"),
        (lambda: cs.scheme("SSC", MODEL, 12, beam=4), "cannot use beam=4"),
        (lambda: cs.scheme("BPDQ", MODEL, 12, estimator="mmse"), "cannot use estimator"),
        (lambda: cs.scheme("COVQ-CS", MODEL, (4, 4)), "one stage"),
        (lambda: cs.scheme("COVQ", MODEL, 4), "COVQ-CS"),
        (lambda: cs.scheme("COVQ-CS", MODEL, 4, calibrate="false"), "calibrate"),
        (lambda: cs.scheme("COVQ-CS", MODEL, 4).fit(X, Y[:50]), "same number of rows"),
        (lambda: cs.scheme("Orbit-CS", MODEL, 63), "at most 62"),
        (lambda: cs.scheme("Orbit-CS", MODEL, 4), "at least 5"),
        (lambda: cs.scheme("Orbit-CS", MODEL, 15, parity=3), r"\[0, 4, 8, 10\]"),
    ],
)
def test_bad_input_names_its_cause(call, message):
    with pytest.raises((ValueError, TypeError), match=message):
        call()
