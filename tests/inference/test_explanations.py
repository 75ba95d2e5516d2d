"""Unevenness, scatter and bend against single cells, and the verdict on simulated labs."""

import json

import numpy as np
import pandas as pd
import pytest
from cultures import DAYS, SETS, START
from exports import integrate
from samples import paper_table
from typer.testing import CliRunner

import mct1evo
from mct1evo import cli
from mct1evo.analyses.trust import cells
from mct1evo.display.marker import renaming
from mct1evo.exporting.sbml import Model
from mct1evo.inference.explanations import has_fed_arm, without_mechanisms
from mct1evo.inference.posterior import Posterior
from mct1evo.inference.space import Space
from mct1evo.model.experiments import ParameterSet
from mct1evo.solvers.exact.solver import ExactSolver
from mct1evo.solvers.grid.solver import GridSolver
from mct1evo.study.study import Study
from mct1evo.study.verdict_data import explanations_of

WIDE = {"unevenness": 0.6, "scatter": 0.4, "bend": 1.2}
# A medium that does not change, so that the cells below need not feed back on it.
STEADY = SETS["full"] | {"kappa_G": 0, "kappa_L": 0, "eta_L": 0, "d": 0, "gamma_G": 0.3}
STEADY |= {"gamma_L": 0.5, "lambda_L": 0.2, "beta": 0.0005, "y_L": 9000, "y_H": 50000}
GRID = GridSolver(x_min=-1, x_max=2.5, dx=0.004, dt=5e-4)


def solved(solver, values, days=DAYS, **protocol):
    row, experiment = ParameterSet(values).run({"initial": START} | protocol)
    return solver.solve(row[None], experiment, days)[0]


def single_cells(p, top, rng, count=100_000):
    """What is read of each on day 3, and how many cells each has become."""
    k, a = p["bend"], (p["y_H"] - p["y_L"]) / np.expm1(p["bend"])
    own, above = (1 - p["scatter"]) * 8e6, 15565 - p["y_L"] + a
    blur = np.log1p(p["scatter"] * 8e6 / (15565**2 + own))
    spread = np.log1p(own / above**2)

    def read(x):
        return (p["y_L"] + a * np.expm1(k * x)) * rng.lognormal(-blur / 2, blur**0.5, len(x))

    x = rng.normal(np.log(above / a) - spread / 2, spread**0.5, round(count / top)) / k
    x, r = x[np.argsort(-read(x))[:count]], rng.normal(1, p["unevenness"], count)
    u_g, u_l = (
        1 / (1 + (p[f"alpha_{n}"] / c) ** p[e]) for n, c, e in (("G", 5.52, "m"), ("L", 1.67, "c"))
    )
    logs, dt = np.zeros(count), 0.05
    for step in range(61):
        rate = p["gamma_G"] * u_g * (1 - x**2) + p["gamma_L"] * u_l * x * (2 - x)
        logs += rate * dt * (0.5 if step in (0, 60) else 1)
        if step < 60:
            noise = np.sqrt(2 * p["beta"] * (1 + p["zeta"] * u_l) * dt) * rng.standard_normal(count)
            x = x + r * p["lambda_L"] * u_l * dt + noise
    return read(x), np.exp(logs)


@pytest.mark.parametrize("solver", [ExactSolver(), GRID], ids=["exact", "grid"])
@pytest.mark.parametrize("top", [1, 0.2])
def test_the_widened_model_is_that_of_single_cells(solver, top):
    levels, grown = single_cells(STEADY | WIDE, top, np.random.default_rng(0))
    mean = np.average(levels, weights=grown)
    variance = np.average((levels - mean) ** 2, weights=grown)
    row, experiment = ParameterSet(STEADY | WIDE).run({"initial": START, "sorted": {"top": top}})
    count, _, _, *moments = solver.solve(row[None], experiment, np.array([3.0]))[0, 0]
    assert [count, moments[0]] == pytest.approx([1.5e6 * grown.mean(), mean], rel=0.005)
    assert moments[1] == pytest.approx(variance, rel=0.04)
    axis = np.linspace(0, 1.5e5, 1501)
    below = np.cumsum(solver.density(row, experiment, np.array([3.0]), axis)[0]) * 100 / count
    counted = np.cumsum(np.histogram(levels, np.append(-1e9, axis + 50), weights=grown)[0])
    assert np.abs(below - counted / grown.sum()).max() < 0.01


@pytest.mark.parametrize("solver", [ExactSolver(), GridSolver(dx=0.01, dt=2e-4)])
def test_at_zero_they_give_the_papers_model_and_never_change_day_0(solver):
    nothing = solved(solver, SETS["full"] | dict.fromkeys(WIDE, 0))
    np.testing.assert_allclose(nothing, solved(solver, SETS["full"]), rtol=1e-9)
    assert solved(solver, STEADY | WIDE, np.zeros(1))[0] == pytest.approx([*START.values()])


def test_a_slight_bend_is_close_to_none():
    slight, none = (solved(ExactSolver(), STEADY | {"bend": k})[:, 3] for k in (1e-7, 0))
    assert slight == pytest.approx(none, rel=1e-6)


def test_the_export_holds_them():
    row, experiment = ParameterSet(STEADY | WIDE).run({"initial": START, "sorted": {"middle": 0.3}})
    model = Model(dict(zip(experiment.model.names, row, strict=True)), {"only": experiment})
    ours = ExactSolver().solve(row[None], experiment, DAYS)[0]
    np.testing.assert_allclose(integrate(model.document, DAYS), ours, rtol=2e-5)


def test_the_explanations_of_a_released_config(tmp_path):
    found = explanations_of(Study.open(mct1evo.data.bundle.ROOT / "tests/stored/format-1"))
    added = {name: {*own.problem.bounds} - {*SETS["full"]} for name, own in found.items()}
    always = {"bend", "scatter", "start_mct1", "start_cv"}
    assert added == dict.fromkeys(["full", "spc_only"], always | {"unevenness"}) | dict.fromkeys(
        ["fec_only", "selection_only"], always
    )
    problem, points = found["selection_only"]
    assert problem.mechanisms == []
    assert problem.bounds["start_cv"] == [0.05, 1]
    assert [(p.observable, p.replicates) for p in points if not p.day] == [("mct1", (15520, 15610))]


def test_each_population_has_one_uncertain_start_which_is_read_before_any_sorting(tmp_path):
    table = paper_table().query("experiment == 'deprivation'")
    other, later = table.assign(experiment="other", mct1=table.mct1 * 1.2), table.query("day > 0")
    parts = [table, other, table.assign(experiment="twin"), later.assign(experiment="high")]
    pd.concat(parts).to_csv(tmp_path / "data.csv", index=False)
    experiments = {"other": {}, "twin": {}, "high": {"follows": "other", "sorted": {"top": 0.1}}}
    fitted = {"experiments": ["deprivation", "twin", "high"]}
    calibrations = dict.fromkeys(("full", "spc_only", "fec_only"), fitted)
    settings = {"experiments": experiments, "calibrations": calibrations}
    problem, points = explanations_of(Study.open(tmp_path, settings, data=tmp_path / "data.csv"))[
        "full"
    ]
    assert [p.experiment for p in points if not p.day] == ["deprivation", "high, before sorting"]
    objective = Posterior(problem, points).objective
    values = dict(zip(objective.space.names, objective.space.values(np.full(22, 0.3)), strict=True))
    predicted = objective.rough_predictions(np.full((1, 22), 0.3))[0, -2:]
    assert predicted == pytest.approx([values["start_mct1"], values["start_mct1_2"]])


@pytest.mark.parametrize(
    ("other", "fed"),
    [
        ({"initial": {"glucose": 6}}, False),  # another reading of the same medium
        ({"initial": {"glucose": 25}}, True),
        ({"medium_changes": [{"day": 3, "glucose": 25, "lactate": 2}]}, True),
        ({"medium_changes": [{"day": 3, "glucose": 0, "lactate": 20}]}, False),
        ({"events": [{"day": 3, "add": {"glucose": 5}}]}, True),
        ({"events": [{"day": 3, "add": {"lactate": 5}}]}, False),
    ],
)
def test_a_fed_arm_is_one_that_is_given_more_glucose(other, fed):
    starved = {"initial": {"glucose": 5.5}}
    assert has_fed_arm({"starved": starved, "other": starved | other}) == fed
    assert not has_fed_arm({"a": starved | other, "b": starved | other})


def test_a_fed_arm_gives_the_explanations_the_threshold_unless_they_have_it():
    both = {"experiments": ["deprivation", "rescue"]}
    calibrations = {"full": both, "fec_only": both, "spc_only": both | {"fixed": {"G_star": 3}}}
    study = Study.open(".", {"calibrations": calibrations})
    spaces = {name: Space(own.problem) for name, own in explanations_of(study).items()}
    spaces["rescue"] = Space(study.problem("rescue"))
    found = {
        name: {n: log for n, log in zip(s.names, s.log, strict=True) if n in ("G_star", "lambda_G")}
        for name, s in spaces.items()
    }
    assert found == {
        "full": {"G_star": False, "lambda_G": True},
        "spc_only": {"lambda_G": True},
        "fec_only": {"G_star": False},
        "selection_only": {"G_star": False},
        "rescue": {"G_star": False, "lambda_G": False},
    }


def test_selection_alone_has_no_mechanism_even_if_a_variant_declares_none():
    variant = {"states": {"s": {"change": "(1 - s) / lag"}}, "rates": {"signalling": "-0.1 * s"}}
    own = {"variant": "mine", "fixed": {"lag": 2}}
    settings = {
        "parameters": {"lag": {}},
        "variants": {"mine": variant},
        "calibrations": {"full": own},
    }
    assert without_mechanisms(Study.open(".", settings).problem("full")).mechanisms == []


@pytest.mark.thorough
def test_the_command_calls_nothing_needed_in_a_marker_that_never_changes(tmp_path):
    lab = cells.Lab("no_change", (), np.random.default_rng(0))
    read = {name: values.ravel() for name, values in lab.readings({}, range(6), 3).items()}
    table = pd.DataFrame(read | {"day": np.repeat(range(6), 3), "replicate": [1, 2, 3] * 6})
    table.rename(columns={n: f"{n} (mM)" for n in ("glucose", "lactate")}).to_csv(
        tmp_path / "lab.csv", index=False
    )
    fixed = {"fixed": {n: lab.p[n] for n in ("alpha_G", "alpha_L", "kappa_G", "kappa_L", "m", "c")}}
    settings = {"posterior": {"runs": 2, "particles": 300}}
    settings["calibrations"] = dict.fromkeys(("full", "spc_only", "fec_only"), fixed)
    (tmp_path / "small.yaml").write_text(json.dumps(settings))
    words = ["verdict", "--data", f"{tmp_path}/lab.csv", "--configfile", f"{tmp_path}/small.yaml"]
    found = json.loads(CliRunner().invoke(cli.app, words, catch_exceptions=False).stdout)
    assert [found[name]["ruling"] for name in ("signalling", "fluctuation")] == ["not seen"] * 2
    assert 0 < found["signalling"]["upper_limits"]["lambda_L"] < 0.02
    assert found["explanations"]["selection_only"]["probability"] > 0.95


def test_without_the_marker_there_is_no_verdict(tmp_path):
    paper_table().drop(columns="mct1").to_csv(tmp_path / "data.csv", index=False)
    with pytest.warns(UserWarning, match="No reading of mean CD44"):
        found = mct1evo.verdict(data=tmp_path / "data.csv", settings={"marker": "CD44"})
    assert found.ruling.values.tolist() == ["none", "none"]
    assert found.reason.values[0].startswith("CD44 was not measured")


@pytest.mark.parametrize(
    ("channel", "marker"),
    [("Citrine", "Citrine"), ("FL1-A", "MCT1"), ("FITC", "MCT1"), ("BL1", "MCT1")],
)
def test_a_channel_can_name_the_marker(channel, marker):
    assert Study.open(".", {"data": {"cytometry": {"channel": channel}}}).marker == marker


def test_the_users_own_words_keep_their_mct1():
    renamed = renaming(r"CD\1", ["MCT1 knock-out"])
    assert renamed("MCT1 in MCT1 knock-out") == r"CD\1 in MCT1 knock-out"
