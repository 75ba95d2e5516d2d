"""The PEtab export. A real simulator checks it too, in acceptance/."""

import math
import sys
from dataclasses import replace

import numpy as np
import petab.v1 as petab
import pytest
from exports import DRUG, integrate, simulated_objective

import mct1evo
from mct1evo.exporting import equations
from mct1evo.exporting.files import export_problem
from mct1evo.exporting.ids import safe_ids
from mct1evo.exporting.sbml import Model, check_days
from mct1evo.inference.objective import Objective
from mct1evo.model.errors import InputError
from mct1evo.model.experiments import Experiment
from mct1evo.model.expressions import evaluated, names
from mct1evo.model.quantities import PARAMETERS
from mct1evo.paper import published

pytestmark = pytest.mark.filterwarnings("ignore:::petab")


@pytest.mark.parametrize("calibration", ["full", "rescue"])
def test_the_sbml_model_follows_our_solver_for_random_parameters(objective_of, calibration):
    objective, days = objective_of(calibration), np.arange(1.0, 6)
    experiment = objective.experiments["deprivation"]
    rows = objective.space.rows_at(np.random.default_rng(0).random((8, objective.size)))
    for row, ours in zip(rows, objective.solver.solve(rows, experiment, days), strict=True):
        model = Model(dict(zip(PARAMETERS, row, strict=True)), {"only": experiment})
        np.testing.assert_allclose(integrate(model.document, days), ours, rtol=2e-5, atol=1e-5)


def test_the_stand_in_for_erf():
    z = np.concatenate([np.linspace(-8, 8, 2001), np.geomspace(8, 1e8, 200)])
    (values,) = evaluated([2 * equations.share_below(*names("z")) - 1], {"z": z, "x_variance": 0.5})
    np.testing.assert_allclose(values, np.vectorize(math.erf)(z), rtol=0, atol=1e-7)


def test_the_tables_hold_the_calibration(study, tmp_path):
    objective, values = simulated_objective(study, "factor", "spc_only")
    problem = petab.Problem.from_yaml(export_problem(objective, values, tmp_path / "new/folder"))
    assert not petab.lint_problem(problem)
    table = problem.parameter_df
    assert len(problem.x_free_ids) == objective.size
    assert table.loc["factor_drug_1_M"].tolist() == ["lin", 0, 1, values[DRUG], 1]
    assert table.loc["d"].tolist() == ["log10", 1e-8, 1e-5, pytest.approx(values["d"]), 1]
    assert table.nominalValue[["beta", "factor_time"]].tolist() == [0, 2]
    assert list(problem.condition_df.index) == [
        f"experiment_{name}" for name in ("time", "time_e", "time_e_2")
    ]
    assert set(problem.observable_df.noiseFormula) == {1}
    np.testing.assert_allclose(problem.measurement_df.measurement, objective.target / objective.sd)


def test_any_names_become_distinct_ids():
    ids = safe_ids("factor", ["a b", "a_b", "a_b_2", "葡萄糖", "乳酸", "1", "é"]).values()
    assert len(set(ids)) == 7
    assert all(map(petab.is_valid_identifier, ids))


def test_nothing_is_overwritten_unasked(objective_of, tmp_path):
    arguments = objective_of("full"), published.parameter_sets()["full"], tmp_path
    for name in ("model.xml", "notes.txt"):
        (tmp_path / name).write_text("mine")
    with pytest.raises(InputError, match=r"model\.xml: exists already"):
        export_problem(*arguments)
    assert [path.read_text() for path in tmp_path.iterdir()] == ["mine", "mine"]
    export_problem(*arguments, overwrite=True)
    assert (tmp_path / "notes.txt").read_text() == "mine"
    assert len(list(tmp_path.iterdir())) == 7


def test_refusals(study, objective_of, tmp_path, monkeypatch):
    objective, values = objective_of("full"), published.parameter_sets()["full"]
    on_grid = Objective(replace(objective.problem, solver=study.solver("grid")), objective.points)
    with pytest.raises(InputError, match="cannot express the grid solver"):
        export_problem(on_grid, values, tmp_path)
    with pytest.raises(InputError, match="too close after the event on day 1"):
        check_days("fed", Experiment({}, events=[{"day": 1, "keep_cells": 0.5}]), [1, 1 + 1e-9])
    (file := tmp_path / "file").touch()
    with pytest.raises(InputError, match="cannot be written"):
        export_problem(objective, values, file / "inside")
    monkeypatch.setitem(sys.modules, "libsbml", None)
    with pytest.raises(InputError, match=r"needs the extra .*pip install .*\[petab\]"):
        export_problem(objective, values, tmp_path)
    assert list(tmp_path.iterdir()) == [file]


def test_the_function_exports_the_optimum_that_fit_finds(tmp_path):
    settings = {"fitting": {"starts": 2, "hops": 0}}
    fit = mct1evo.export("fec_only", tmp_path, settings=settings)
    assert fit.R == mct1evo.fit("fec_only", settings=settings).R
    nominal = petab.Problem.from_yaml(tmp_path / "problem.yaml").x_nominal_free
    assert nominal == pytest.approx([float(fit[n]) for n in fit.parameter.values], rel=1e-12)
