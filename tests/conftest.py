import os

import pytest

# Before NumPy loads: its threads only slow down tests that run side by side.
os.environ.setdefault("OMP_NUM_THREADS", "1")

from mct1evo.analyses.scope import search_settings
from mct1evo.data import bundle
from mct1evo.inference.calibration import calibrate
from mct1evo.inference.objective import Objective
from mct1evo.study.study import Study


@pytest.fixture(scope="session")
def study():
    return Study.open(bundle.ROOT)


@pytest.fixture(scope="session")
def objective_of(study):
    return lambda name: Objective(study.problem(name), study.points(name))


@pytest.fixture(scope="session")
def method_of(study):
    return lambda name: search_settings(study.fitting(name))


@pytest.fixture(scope="session")
def full_fit(objective_of, method_of):
    return calibrate(objective_of("full"), seed=1, method=method_of("full"))
