"""The converse bound, against optima that are known and integrals done another way."""

import subprocess
import sys
from itertools import combinations_with_replacement, permutations
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from scipy.interpolate import RegularGridInterpolator
from scipy.special import ndtr

import csvqlib as cs
from csvqlib import bounds, converse
from csvqlib.converse import mixture, search
from csvqlib.converse.prices import Leaders, Price
from csvqlib.evaluation import decibels

FIGURES = Path(__file__).parents[1] / "figures"


def source(n, k):
    return cs.SensingModel(np.eye(n), k)


def density(x):
    return np.exp(-(x**2) / 2) / np.sqrt(2 * np.pi)


def flips(bits, eps):
    distance = np.bitwise_count(np.arange(2**bits)[:, None] ^ np.arange(2**bits))
    return eps**distance * (1 - eps) ** (bits - distance)


def price_at(price, x):
    table = RegularGridInterpolator(
        [price.knots] * price.k, price.heights[price.index], bounds_error=False, fill_value=0
    )
    return table(np.abs(x[x != 0]).reshape(-1, price.k))


def squared_distances(x, y):
    return (x**2).sum(axis=1)[:, None] - 2 * x @ y.T + (y**2).sum(axis=1)


@pytest.mark.parametrize(
    ("rate", "optimum"), [(1, 0.3634), (2, 0.1175), (3, 0.03454), (4, 0.009497), (5, 0.002499)]
)
def test_within_a_tenth_of_a_decibel_below_max_1960(rate, optimum):
    assert 0 < decibels(optimum / bounds.converse(source(1, 1), rate)) < 0.1


@pytest.mark.parametrize(("rate", "eps"), [(1, 0.1), (2, 0.01), (2, 0.1), (2, 0.3)])
def test_below_the_exhaustive_optimum_of_a_noisy_scalar(rate, eps):
    """By (8) the cells are intervals, so try all thresholds, and all ways to number the cells."""
    cuts = combinations_with_replacement([-9, *np.linspace(-2, 2, 51), 9], 2**rate - 1)
    edges = np.pad(list(cuts), ((0, 0), (1, 1)), constant_values=(-9, 9))
    mass, moment = np.diff(ndtr(edges)), -np.diff(density(edges))
    channels = (flips(rate, eps)[list(order)] for order in permutations(range(2**rate)))
    optimum = 1 - max(((moment @ p) ** 2 / (mass @ p)).sum(axis=1).max() for p in channels)
    value = bounds.converse(source(1, 1), rate, cs.BSC(eps))
    assert bounds.known_support(source(1, 1), rate, cs.BSC(eps)) < value < optimum
    assert decibels(optimum / value) < (0.1 if rate == 1 else 1)


@pytest.mark.parametrize(("n", "k"), [(2, 1), (2, 2)])
def test_below_the_exhaustive_optimum_of_one_noisy_bit_in_the_plane(n, k):
    """By (8) the two cells are half-planes, so try every direction and offset."""
    angle, offset = np.meshgrid(np.linspace(0.001, np.pi / 2 - 0.001, 181), np.linspace(-2, 2, 81))
    # The standard deviation of each support's projection on the direction.
    spreads = np.stack([np.cos(angle), np.sin(angle)]) if k == 1 else np.ones((1, *angle.shape))
    mass = ndtr(-offset / spreads).mean(axis=0)
    moment = (density(offset / spreads) ** 2).sum(axis=0) / len(spreads) ** 2
    ones = 0.1 + 0.8 * mass
    optimum = k - (0.8**2 * moment / (ones * (1 - ones))).max()
    assert 0 < decibels(optimum / bounds.converse(source(n, k), 1, cs.BSC(0.1))) < 0.2


@pytest.mark.parametrize(("n", "k"), [(1, 1), (5, 1), (6, 2), (3, 3), (7, 3)])
def test_integrals_against_monte_carlo(n, k):
    """A rough price, and y that are sparse, flat, long or uneven, in random order and signs."""
    rng = np.random.default_rng(n)
    price = Price(n, k, np.array([0, 0.2, 0.5, 1, 1.6, 2.4, 3.5]))
    price.heights = rng.uniform(0.1, 1, len(price.heights)) * (1 + (price.corners**2).sum(axis=1))
    leaders = search.scatter(price, 30, rng)
    assert n == k or leaders.counts.sum(axis=1).max() > k
    rows = zip(leaders.values, leaders.counts, strict=True)
    y = np.array(
        [np.pad(np.repeat(values, counts), (0, n - counts.sum())) for values, counts in rows]
    )
    y = rng.permuted(y, axis=1) * rng.choice([-1, 1], y.shape)

    x, _ = source(n, k).sample(300_000, seed=1)
    t = price_at(price, x)
    assert abs(t.mean() - price.mean) < 4 * t.std() / len(x) ** 0.5
    gains = np.maximum(t[:, None] - squared_distances(x, y), 0)
    errors = np.abs(price.surplus(leaders, 8) - gains.mean(axis=0))
    assert (errors < 4.5 * gains.std(axis=0) / len(x) ** 0.5 + 1e-5).all()
    assert np.median(errors / (gains.mean(axis=0) + 1e-5)) < 0.02


@pytest.mark.parametrize("k", [1, 2, 3])
def test_a_small_level_price_gives_the_integral_over_a_ball(k):
    """The high-rate case, whose cells are too small for Monte Carlo."""
    price, radius, y = Price(9, k, np.array([0, 0.3, 1, 2, 5.0])), 1e-3, np.array([1, 0.6, 2.2][:k])
    price.heights[:] = radius**2
    ball = {1: 2, 2: np.pi, 3: 4 * np.pi / 3}[k] * radius ** (k + 2) * 2 / (k + 2)
    supports = {1: 9, 2: 36, 3: 84}[k]
    surplus = price.surplus(Leaders(y[None], np.ones((1, k), np.int64)), 8)
    assert surplus[0] / (ball * density(y).prod() / supports) == pytest.approx(1, abs=1e-3)


def test_slopes_against_finite_differences():
    rng = np.random.default_rng(0)
    price = Price(6, 3, np.array([0, 0.4, 1, 2, 4.0]))
    price.heights = rng.uniform(1, 2, len(price.heights))
    leaders, change = search.scatter(price, 20, rng), rng.uniform(0, 0.01, len(price.heights))
    slopes = np.zeros((20, len(change)))
    before = price.surplus(leaders, 6, slopes)
    price.heights += change
    assert price.surplus(leaders, 6) - before == pytest.approx(slopes @ change, rel=0.05, abs=1e-6)


@pytest.mark.parametrize(("rate", "eps"), [(1, 0.3), (6, 0.02), (6, 0.5), (9, 1e-9)])
def test_the_balls_mix_to_the_bsc(rate, eps):
    distance = np.bitwise_count(np.arange(2**rate))
    nearest_first = np.argsort(np.argsort(distance, kind="stable"))
    mixed = sum(
        weight * size / 2**rate * (nearest_first < round(2**rate / size))
        for weight, size in mixture.balls(rate, eps)
    )
    assert mixed == pytest.approx(flips(rate, eps)[0], rel=1e-9, abs=0)


@pytest.mark.parametrize(("n", "k", "rate", "eps"), [(16, 1, 3, 0), (8, 2, 4, 0.05)])
def test_no_dense_y_beats_the_supremum(n, k, rate, eps):
    """Climb from y with no zeros, by moving each to the centroid of the samples that it wins."""
    found = converse.bound(n, k, rate, eps)
    x, _ = source(n, k).sample(20_000, seed=1)
    terms = [(w * size, price_at(price, x)[:, None]) for (w, size), price in found.mixture.terms]
    y = np.random.default_rng(2).standard_normal((24, n)) * np.linspace(0.02, 0.5, 24)[:, None]
    for _ in range(25):
        distances = squared_distances(x, y)
        won = sum(weight * (t > distances) for weight, t in terms)
        y = won.T @ x / (won.sum(axis=0)[:, None] + 1e-12)
    best = found.mixture.surplus(Leaders(np.abs(y), np.ones(y.shape, np.int64)), 4).max()
    assert 0.95 * found.supremum.found < best < found.supremum.padded


def test_the_search_does_not_need_the_fit():
    """With t = |x|^2 a flat y beats every sparse one. Give the search no hint of it."""
    planted = mixture.Mixture(12, 2, 4, 0)
    price = planted.finest
    price.heights = (price.corners**2).sum(axis=1)
    origin = Leaders(np.zeros((1, 5)), np.zeros((1, 5), np.int64))
    norms, lengths = (a.reshape(-1, 1) for a in np.meshgrid(np.linspace(0, 1, 41), range(1, 13)))
    flat = planted.surplus(Leaders(norms / np.sqrt(lengths), lengths), 4)
    assert flat[lengths[:, 0] > 2].max() > 1.02 * flat[lengths[:, 0] <= 2].max()
    assert search.supremum(planted, origin, lambda: None).found > 0.999 * flat.max()


def test_the_distance_to_a_trained_code_is_small():
    model = source(4, 3)
    trained = cs.COVQ(5).fit(model.sample(30_000, seed=1)[0])
    distortion = trained.distortion(model.sample(200_000, seed=2)[0])
    assert 0 < decibels(distortion / bounds.converse(model, 5)) < 0.5


@pytest.mark.parametrize("noise", [1e-9, 0.01, 0.5])
def test_measurement_noise(noise):
    model = cs.SensingModel([[1, 0.2], [0.1, 0.8]], 1, noise)
    value, clean = bounds.converse(model, 4), bounds.converse(source(2, 1), 4)
    assert value >= max(bounds.known_support(model, 4), clean)
    assert value == pytest.approx(clean) if noise < 1e-6 else value > 1.1 * clean
    codec = cs.scheme("COVQ-CS", model, 4, estimator="mmse").fit(*model.sample(30_000, seed=1))
    assert value < cs.evaluate(codec, *model.sample(200_000, seed=2)).mse


def test_degenerate_settings():
    assert bounds.converse(source(3, 1), 0) == pytest.approx(1)
    assert bounds.converse(source(3, 1), 4, cs.BSC(0.5)) == pytest.approx(1)
    blind = cs.SensingModel([[1.0, 0.0]], 1)  # its second entry is never seen
    assert 0.5 <= bounds.converse(blind, 4) < 0.5 + 0.009497 / 2
    assert bounds.converse(source(1, 1), np.log2(3)) == pytest.approx(0.1902, rel=0.02)  # Max


def test_it_repeats_itself_and_ignores_a_matrix_that_loses_nothing():
    first = bounds.converse(cs.SensingModel.gaussian(6, 3, 1, seed=1), 5, cs.BSC(0.02))
    misses = converse.bound.cache_info().misses
    assert bounds.converse(source(6, 1), 5.0, cs.BSC(0.02)) == first
    assert converse.bound.cache_info().misses == misses
    assert converse.bound.__wrapped__(6, 1, 5, 0.02).value == first


@pytest.mark.parametrize(
    ("n", "k", "rate", "channel", "error", "message"),
    [
        (8, 4, 8, None, ValueError, "sparsity K is 4.*limit of 3.*known_support"),
        (129, 2, 8, None, ValueError, "length N is 129.*limit of 128"),
        (32, 3, 37, None, ValueError, "rate is 37.*limit of 36"),
        (8, 2, 4.5, cs.BSC(0.1), ValueError, "whole number"),
        (8, 2, -1, None, ValueError, "rate must be"),
        (8, 2, (4, 4), None, TypeError, "rate must be"),
        (8, 2, 1, cs.DMC(np.eye(2)), TypeError, "BSC"),
    ],
)
def test_refusals_come_before_any_work(monkeypatch, n, k, rate, channel, error, message):
    monkeypatch.setattr(converse, "Mixture", None)
    with pytest.raises(error, match=message):
        bounds.converse(source(n, k), rate, channel)


def test_importing_the_library_leaves_it_unloaded():
    code = "import sys, csvqlib; sys.exit('csvqlib.converse' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", code], check=False).returncode == 0


@pytest.fixture(scope="module")
def committed():
    tables = [pd.read_csv(file).assign(file=file.name) for file in sorted(FIGURES.glob("*.csv"))]
    rows = pd.concat([t for t in tables if {"scheme", "n", "rate", "eps", "nmse_db"} <= set(t)])
    rows["bits"] = [sum(map(int, str(r).replace(".0", "").split("+"))) for r in rows["rate"]]
    rows["eps"] = rows["true_eps"].fillna(rows["eps"])
    return rows[rows["scheme"] == "converse bound"], rows[rows["train_samples"].notna()]


def test_no_committed_point_passes_the_limit(committed):
    """A bound also holds with fewer bits, more flips, and, if it has no noise, any matrix."""
    limits, points = committed
    checked = 0
    for point in points.itertuples():
        matrix = ["m", "noise_var", "matrix_seed"]
        same_matrix = (limits[matrix] == [getattr(point, name) for name in matrix]).all(axis=1)
        applies = limits[
            (limits["n"] == point.n)
            & (limits["sparsity"] == point.sparsity)
            & (limits["bits"] >= point.bits)
            & (limits["eps"] <= point.eps)
            & ((limits["noise_var"] == 0) | same_matrix)
        ]
        assert (applies["nmse_db"] < point.nmse_db).all(), point
        checked += len(applies) > 0
    assert checked > 0.8 * len(points)


@pytest.mark.parametrize(
    ("n", "rate", "eps", "least"),
    [
        *[(12, 12, 0, -17.0), (12, 15, 0, -24.9), (12, 15, 0.01, -20.7), (12, 15, 0.05, -13.8)],
        *[(32, 20, 0, -16.8), (32, 20, 0.01, -15.3), (32, 20, 0.05, -11.2)],
    ],
)
def test_the_committed_limits_are_tight(committed, n, rate, eps, least):
    rows = committed[0].query("n == @n and bits == @rate and eps == @eps and noise_var == 0")
    assert len(rows) and (rows["nmse_db"] > least).all()
    if n == 12 and eps <= 0.01:  # the cheap ones are also recomputed
        value = decibels(bounds.converse(source(n, 2), rate, cs.BSC(eps)) / 2)
        assert rows["nmse_db"].to_numpy() == pytest.approx(value, abs=0.05)
