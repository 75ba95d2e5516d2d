"""Feeds, passages, drugs and sorted cells, in both solvers."""

from dataclasses import replace

import independent
import numpy as np
import pytest
from cultures import DAYS, DEPRIVATION, SETS, START, drawn
from scipy.stats import norm, truncnorm

from mct1evo.model.errors import InputError
from mct1evo.model.experiments import Experiment
from mct1evo.model.model import model_for
from mct1evo.model.parameters import to_row
from mct1evo.model.quantities import PARAMETERS
from mct1evo.solvers.exact.solver import ExactSolver
from mct1evo.solvers.grid.solver import GridSolver
from mct1evo.study.study import Study

EXACT, GRID = ExactSolver(), GridSolver(dx=0.01, dt=2e-4)
RESCUE = SETS["rescue"] | {"block": 0.3}
PROTOCOL = Experiment(
    START,
    [{"day": 2, "glucose": 12, "lactate": 1}],
    [
        {"day": 4.2, "scale": {}},  # out of order
        {"day": 0, "scale": {"kappa_G": 0.5, "alpha_G": 2}},
        {"day": 1, "add": {"glucose": 3, "lactate": 0.5}},
        {"day": 2, "keep_cells": 0.3, "add": {"lactate": 4}, "scale": {"gamma_L": 0.2}},
        {"day": 2, "scale": {"gamma_L": "block", "lambda_L": "block", "G_star": 0.5}},
        {"day": 3.5, "keep_cells": 0.8},
        {"day": 9, "keep_cells": 0.1},
    ],
)


def solve(solver, parameters, experiment, days=DAYS):
    return solver.solve(experiment.model.row(parameters)[None], experiment, days)[0]


@pytest.mark.parametrize("seed", range(6))
def test_a_protocol_matches_radau_over_the_box(objective_of, seed):
    parameters = drawn(objective_of("rescue").space, seed, seed / 6) | {"block": 0.3}
    theirs = independent.solve(parameters, PROTOCOL, DAYS)
    assert independent.worst_error(solve(EXACT, parameters, PROTOCOL), theirs) < 1e-6


@pytest.mark.parametrize("name", [name for name in PARAMETERS if not name.startswith("y_")])
def test_any_parameter_can_be_scaled(name):
    events = [{"day": 0.4, "scale": {name: 1.7}}, {"day": 2.5, "add": {"glucose": 30}}]
    experiment = Experiment(START, events=events)
    ours = solve(EXACT, RESCUE, experiment)
    theirs = independent.solve(RESCUE, experiment, DAYS, "LSODA", rtol=1e-10)
    assert independent.worst_error(ours, theirs) < 1e-6
    unscaled = solve(EXACT, RESCUE, Experiment(START, events=events[1:]))
    assert independent.worst_error(ours, unscaled) > 1e-5


@pytest.mark.slow
def test_the_grid_converges_to_the_same_protocol():
    theirs = independent.solve(RESCUE, PROTOCOL, DAYS, "LSODA")
    coarse, fine = (
        independent.worst_error(solve(GridSolver(dx=dx, dt=dx / 50), RESCUE, PROTOCOL), theirs)
        for dx in (0.004, 0.002)
    )
    assert fine < 0.03
    assert coarse / fine == pytest.approx(2, abs=0.3)


@pytest.mark.parametrize("solver", [EXACT, GRID])
def test_the_day_of_an_event_gives_the_value_before_it(solver):
    events = [{"day": day, "keep_cells": 0.25, "add": {"lactate": 2}} for day in (0, 1)]
    days = np.array([0, 1e-9, 1, 1 + 1e-9])
    run = solve(solver, SETS["full"], Experiment(START, events=events), days)
    assert run[0] == pytest.approx(list(START.values()))
    assert run[1::2] == pytest.approx(run[::2] * [0.25, 1, 1, 1, 1] + [0, 0, 2, 0, 0])


@pytest.mark.parametrize("solver", [EXACT, GRID])
def test_no_factor_gives_a_threshold_to_a_set_without_one(solver):
    experiment = Experiment(START, events=[{"day": 0, "scale": {"G_star": 0}}])
    untouched = solve(solver, SETS["full"], DEPRIVATION)
    assert solve(solver, SETS["full"], experiment) == pytest.approx(untouched)


@pytest.mark.parametrize(("name", "cause"), [("y_H", "cannot be scaled"), ("gama_L", "gamma_L")])
def test_what_cannot_be_scaled_is_refused(name, cause):
    with pytest.raises(InputError, match=cause):
        Study.open(".", {"experiments": {"rescue": {"events": [{"day": 1, "scale": {name: 2}}]}}})


@pytest.mark.parametrize("solver", [EXACT, GRID])
def test_a_factor_is_read_from_its_own_column_or_not_at_all(solver):
    wider = replace(PROTOCOL, model=model_for(["a", "block", "z"]))
    values = solve(solver, RESCUE | {"a": 5, "z": 7}, wider)
    np.testing.assert_array_equal(values, solve(solver, RESCUE, PROTOCOL))
    with pytest.raises(ValueError, match="does not match"):
        solver.attempt(to_row(SETS["rescue"])[None], PROTOCOL, DAYS)
    with pytest.raises(InputError, match="factor block"):
        replace(PROTOCOL, model=model_for())


@pytest.mark.parametrize("solver", [EXACT, GridSolver()])
@pytest.mark.parametrize(
    ("part", "limits"),
    [
        ({"top": 0.2}, (norm.isf(0.2), np.inf)),
        ({"bottom": 0.7}, (-np.inf, norm.ppf(0.7))),
        ({"middle": 0.8}, norm.interval(0.8)),
        ({"top": 1}, (-np.inf, np.inf)),
    ],
)
def test_sorted_cells_start_as_that_part_of_the_gaussian(solver, part, limits):
    expected = truncnorm(*limits, START["mct1"], START["mct1_variance"] ** 0.5).stats()
    start = solve(solver, SETS["full"], Experiment(START, sorted=part), np.zeros(1))[0]
    assert start == pytest.approx([1.5e6, 5.52, 1.67, *expected], rel=1e-3)


@pytest.mark.parametrize("part", [{"top": 0.2}, {"bottom": 0.05}])
def test_a_gaussian_stands_in_well_for_sorted_cells(part):
    cut, solver = Experiment(START, sorted=part), GridSolver(dx=0.004, dt=2e-4)
    gaussian = Experiment(cut.on_day_0)
    error = independent.worst_error(*(solve(solver, SETS["full"], e) for e in (gaussian, cut)))
    assert 1e-6 < error < 5e-3
