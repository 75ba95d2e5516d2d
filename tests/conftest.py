import os
import pickle
import shutil

import pytest
from filelock import FileLock

# Before NumPy loads: its threads only slow down tests that run side by side.
os.environ.setdefault("OMP_NUM_THREADS", "1")

from workflows import Lab

from mct1evo.analyses.scope import search_settings
from mct1evo.data import bundle
from mct1evo.inference.calibration import calibrate
from mct1evo.inference.objective import Objective
from mct1evo.study.study import Study


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(items):
    for item in items:
        if "finished" in item.fixturenames:
            item.add_marker(pytest.mark.slow)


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


@pytest.fixture(scope="session")
def finished(tmp_path_factory):
    """The quick study, run once for all of pytest's processes. Read it; `lab` is a copy to edit."""
    shared = tmp_path_factory.getbasetemp()
    shared = shared.parent if "PYTEST_XDIST_WORKER" in os.environ else shared
    with FileLock(shared / "finished.lock"), (shared / "finished.pickle").open("a+b") as kept:
        kept.seek(0)
        if earlier := kept.read():
            return pickle.loads(earlier)
        lab = Lab.new(tmp_path_factory.mktemp("study") / "a study in Zürich")
        lab.everything, lab.output = lab.jobs(), lab.run("--cores=2")
        kept.write(pickle.dumps(lab))
        return lab


@pytest.fixture
def lab(finished, tmp_path):
    return Lab(shutil.copytree(finished.folder, tmp_path / "copy"))


@pytest.fixture
def toy(tmp_path):
    """A study folder for the workflow in toy/."""
    return Lab.new(tmp_path / "a toy in Zürich")
