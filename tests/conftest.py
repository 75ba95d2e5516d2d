import os
import pickle
import shutil

import pytest
from filelock import FileLock

# Before NumPy loads: its threads only slow down tests that run side by side.
os.environ.setdefault("OMP_NUM_THREADS", "1")
# The tests start Python a hundred times, and each start would compile the package again.
os.environ.pop("PYTHONDONTWRITEBYTECODE", None)

from workflows import Lab, small_study

from mct1evo.analyses.scope import search_settings
from mct1evo.data import bundle
from mct1evo.inference.calibration import calibrate
from mct1evo.inference.objective import Objective
from mct1evo.study.study import Study


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(items):
    for item in items:
        if "once" in item.fixturenames:
            item.add_marker(pytest.mark.slow)
        if item.path.name == "test_freshness.py":  # a dozen runs, at random
            item.add_marker(pytest.mark.thorough)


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
def once(tmp_path_factory):
    """Return what a function makes in a new folder. Only one of pytest's processes calls it."""
    shared = tmp_path_factory.getbasetemp()
    shared = shared.parent if "PYTEST_XDIST_WORKER" in os.environ else shared

    def made_by(make):
        kept = shared / f"{make.__name__}.pickle"
        with FileLock(kept.with_suffix(".lock")):
            if not kept.exists():
                kept.write_bytes(pickle.dumps(None))
                kept.write_bytes(pickle.dumps(make(tmp_path_factory.mktemp(make.__name__))))
            made = pickle.loads(kept.read_bytes())
        assert made, f"{make.__name__} failed in another test"
        return made

    return made_by


@pytest.fixture(scope="session")
def finished(once):
    """The small study of the paper's data, with every analysis. `lab` is a copy to edit."""
    return once(small_study)


@pytest.fixture
def lab(finished, tmp_path):
    return Lab(shutil.copytree(finished.folder, tmp_path / "copy"))


@pytest.fixture
def toy(tmp_path):
    """A study folder for the workflow in toy/."""
    return Lab.new(tmp_path / "a toy in Zürich")
