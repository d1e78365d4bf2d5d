import numpy as np
import pytest

import csvqlib as cs
from csvqlib import bounds


def test_equation_14_for_one_coefficient_is_panter_and_dite():
    model = cs.SensingModel(np.eye(2), 1)
    assert bounds.noiseless(model, 7) == pytest.approx(np.sqrt(3) * np.pi / 2 * 4.0**-6)
    assert bounds.noiseless(model, 7, cs.BSC(0.11)) == pytest.approx(2.7207 * 2.0**-6, rel=2e-3)


def test_equation_13_by_hand():
    model = cs.SensingModel([[1, 0, 0.6], [0, 1, 0.8]], 2, noise_var=0.5)
    c1, c2 = 0.5 / (1.5 + 3 * 0.8), 4
    assert bounds.noisy(model, 5) == pytest.approx(2 * c1 + c1 * c2 * 3 / 32)


def test_only_the_corrected_13_tends_to_14(model):
    quiet = cs.SensingModel(model.phi, 2, noise_var=1e-10)
    assert bounds.noisy_corrected(quiet, 12) == pytest.approx(bounds.noiseless(quiet, 12))
    assert bounds.noisy(quiet, 12) < 1e-8


def test_known_support_is_reverse_water_filling():
    """Two supports whose estimates have variances 0.8 and 0.2, and errors 0.2 and 0.8."""
    model = cs.SensingModel(np.diag([2.0, 0.5]), 1, noise_var=1.0)
    assert bounds.known_support(model, 0) == pytest.approx(1)
    assert bounds.known_support(model, 0.25) == pytest.approx(0.5 + (0.4 + 0.2) / 2)
    assert bounds.known_support(model, 1.5) == pytest.approx(0.5 + 0.05)
    assert bounds.known_support(model, 40, cs.BSC(0.5)) == pytest.approx(1)


@pytest.mark.parametrize("rate", [1, 2, 5])
def test_known_support_holds_where_it_is_nearly_tight(rate):
    model = cs.SensingModel([[1.0]], 1, noise_var=0.3)
    codec = cs.scheme("COVQ-CS", model, rate, estimator="mmse").fit(*model.sample(50_000, seed=1))
    ratio = cs.evaluate(codec, *model.sample(10**6, seed=2)).mse / bounds.known_support(model, rate)
    assert 1 < ratio < 1.25


def test_complexity_counts_of_sections_iv_c_and_v_c():
    assert cs.complexity(12, 12) == (24 * 4096, 13 * 4096, 12 * 4096)
    assert cs.complexity(32, (3, 2, 1)) == (65 * 14, 33 * 8 + 34 * 4 + 35 * 2, 32 * 14)
