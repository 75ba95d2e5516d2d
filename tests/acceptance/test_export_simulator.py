"""pyPESTO with roadrunner gets our R from the export. `make test-export` runs this."""

import math

import numpy as np
import petab.v1 as petab
import pytest
from exports import free_values, simulated_objective
from pypesto.objective.roadrunner import SolverOptions
from pypesto.petab import PetabImporter

import mct1evo
from mct1evo.data import bundle
from mct1evo.exporting.files import export_problem
from mct1evo.inference.objective import Objective
from mct1evo.model.labels import parameters_of
from mct1evo.study.study import Study

STUDY = Study.open(bundle.ROOT)
TIGHT = {"relative_tolerance": 1e-10}


def their_score(index, **accuracy):
    """R as a function of the free parameters on their scales, and the nominal values of those."""
    problem = petab.Problem.from_yaml(index)
    theirs = PetabImporter(problem, simulator_type="roadrunner").create_problem()
    theirs.objective.solver_options = SolverOptions(**accuracy)
    constant = 0.5 * math.log(2 * math.pi) * len(problem.measurement_df)
    return lambda x: theirs.objective(x) - constant, np.array(problem.x_nominal_free_scaled)


@pytest.mark.parametrize("calibration", ["full", "spc_only", "fec_only", "rescue"])
def test_r_at_our_optimum(calibration, tmp_path):
    fit = mct1evo.fit(calibration, folder=bundle.ROOT)
    index = export_problem(Objective.from_dataset(fit), parameters_of(fit), tmp_path)
    for accuracy, within in (({}, 0.01), (TIGHT, 1e-5)):
        score, nominal = their_score(index, **accuracy)
        assert score(nominal) == pytest.approx(float(fit.R), rel=within)


@pytest.mark.parametrize("calibration", ["full", "rescue"])
@pytest.mark.parametrize("protocol", ["events", "factor", "sorted"])
def test_r_of_a_protocol_at_the_nominal_values_and_away_from_them(protocol, calibration, tmp_path):
    objective, values = simulated_objective(STUDY, protocol, calibration)
    score, nominal = their_score(export_problem(objective, values, tmp_path), **TIGHT)
    space = objective.space
    units = space.units(free_values(objective, values))
    assert score(nominal) == pytest.approx(objective.scores(units[None])[0], rel=1e-5)
    for moved in np.clip(np.random.default_rng(0).normal(units, 0.05, (5, len(units))), 0, 1):
        x = space.values(moved)
        x[space.log] = np.log10(x[space.log])
        assert score(x) == pytest.approx(objective.scores(moved[None])[0], rel=1e-5)
