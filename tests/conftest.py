import numpy as np
import pytest
from hypothesis import settings

import csvqlib as cs

settings.register_profile("seeded", derandomize=True, deadline=None, max_examples=25, database=None)
settings.load_profile("seeded")


@pytest.fixture
def rng():
    return np.random.default_rng(0)


@pytest.fixture(scope="session")
def model():
    return cs.SensingModel.gaussian(n=12, m=9, sparsity=2, seed=0)


@pytest.fixture(scope="session")
def train(model):
    return model.sample(20_000, seed=1)


@pytest.fixture(scope="session")
def held_out(model):
    return model.sample(20_000, seed=2)
