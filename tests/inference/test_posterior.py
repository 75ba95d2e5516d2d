"""Posteriors of the model: their values, their files, and what is concluded from them."""

import json
import math
import warnings
from dataclasses import replace

import numpy as np
import pytest
import xarray as xr
from typer.testing import CliRunner

import mct1evo
from mct1evo import cli, store
from mct1evo.analyses.outlook import summary as outlook_summary
from mct1evo.analyses.outlook.compute import SOLVER, outlook
from mct1evo.analyses.posterior import figure, summary
from mct1evo.analyses.posterior.compute import bands
from mct1evo.analyses.robustness.compute import robustness, with_prior, without_days
from mct1evo.analyses.sensitivity.compute import sensitivity
from mct1evo.display.evidence import chance
from mct1evo.inference.posterior import Posterior, one_run, sample_posterior, thinned
from mct1evo.inference.sampler import importance, runs
from mct1evo.inference.weighing import weigh
from mct1evo.model.experiments import Experiment
from mct1evo.model.parameters import to_row
from mct1evo.paper import outputs, published
from mct1evo.solvers.crossing import crossing_days
from mct1evo.study.study import Study
from mct1evo.study.verdict_data import explanations_of

SMALL = {"runs": 2, "particles": 200, "draws": 300}
ONE_REPLICATE = """day,cells,glucose (mM),lactate (mM),mct1
0,1500000,5.5,1.7,15500
2,6000000,0.1,9,21000
4,6500000,0,8,27000
"""
# Two free parameters, so that a sampling takes no time.
FIXED = {"gamma_L": 0.1, "alpha_G": 0.3, "alpha_L": 1, "d": 2e-8, "kappa_G": 1.4e-6}
FIXED |= {"kappa_L": 2e-6, "eta_L": 1e-9, "y_L": 7000, "y_H": 50000, "m": 1, "c": 1}
TINY = {"calibrations": {"spc_only": {"fixed": FIXED}}, "posterior": SMALL}


@pytest.fixture(scope="module")
def spc_only():
    return mct1evo.sample("spc_only", settings={"posterior": SMALL})


# From a prototype of the error model, to about ±0.3: full, spc_only, fec_only and selection_only.
EVIDENCES = {
    "deprivation": [-4.7, -3.7, -3.0, -4.9],
    "with estimates": [-7.3, -4.6, -9.6, -18.3],
    "with rescue": [-11.2, -10.0, -8.5, -13.8],
}


@pytest.mark.parametrize(
    ("data", "chosen"),
    [
        pytest.param("with estimates", [3], marks=pytest.mark.slow),
        *(pytest.param(data, range(4), marks=pytest.mark.thorough) for data in EVIDENCES),
    ],
)
def test_the_explanations_have_the_evidences_of_an_independent_program(data, chosen):
    experiments = ["deprivation", "rescue"] if data == "with rescue" else ["deprivation"]
    study = Study.open(".", {"verdict": {"experiments": experiments}})
    estimates = outputs.estimates(study.readings) if data == "with estimates" else []
    rivals = list(explanations_of(study, estimates).values())
    for index in chosen:
        found = sample_posterior(*rivals[index], seed=1, **study.config.posterior.budget)
        assert found.converged
        assert float(found.log_evidence) == pytest.approx(EVIDENCES[data][index], abs=0.6)


def test_the_variance_estimates_go_with_the_papers_readings_alone(study):
    assert len(outputs.estimates(study.readings)) == 3
    assert outputs.estimates(study.readings[1:]) == []


def test_a_file_restores_its_day_error_and_which_culture_each_reading_is_of(study):
    points = [
        replace(point, labels=point.labels[::-1]) if point.day == 3 else point
        for point in study.points("spc_only")
    ]
    problem = Study.open(".", TINY).problem("spc_only")
    result = sample_posterior(problem, points, seed=1, day_error=0.03, **SMALL)
    restored = Posterior.from_dataset(result)
    assert restored.errors.day_error == 0.03
    predicted = result.predicted.values[0]
    assert restored.errors.log_likelihood(predicted) == pytest.approx(result.lp.values[0])
    older = Posterior.from_dataset(result.drop_vars("replicate_label"))
    assert older.errors.log_likelihood(predicted) != pytest.approx(result.lp.values[0])


def test_arviz_and_load_open_the_file(spc_only, tmp_path):
    store.save(spc_only, path := tmp_path / "posterior.nc")
    xr.testing.assert_equal(mct1evo.load(path), spc_only)
    with warnings.catch_warnings(action="ignore", category=FutureWarning):
        import arviz
    data = arviz.from_netcdf(path)
    assert data.posterior["gamma_G"].dims == ("chain", "draw")
    assert data.observed_data["observed"].size == 15
    table = arviz.summary(data, round_to=6)
    assert table.loc["lambda_L", "mean"] == pytest.approx(float(spc_only.lambda_L.mean()), abs=1e-5)
    assert table.loc["tau[mct1]", "r_hat"] < 1.05


def test_the_bands_are_those_of_the_stored_predictions_and_hold_the_readings(spc_only):
    found = bands(spc_only, 1)
    for index in range(spc_only.sizes["point"]):
        point = spc_only.isel(point=index)
        band = found.sel(observable=point.observable.item(), day=float(point.day)).squeeze()
        expected = np.quantile(point.predicted, band["quantile"])
        assert band.curve.values == pytest.approx(expected, rel=2e-3, abs=1e-3)
        assert band.reading[0] < point.observed < band.reading[2]
    assert found.reading.sel(observable="mct1_variance").isnull().all()
    # Glucose was read as 5.46 and 5.58. That day 1's two readings differ much says nothing of it.
    lower, _, upper = found.reading.sel(observable="glucose", day=0).values.ravel()
    assert 3.5 < lower < 5.46 < 5.58 < upper < 8


def test_thinning_takes_draws_from_every_chain(spc_only):
    assert thinned(spc_only, 10).chain.values.tolist() == [0] * 5 + [1] * 5
    assert thinned(spc_only, 10**6).sizes["sample"] == 600


@pytest.mark.parametrize("copies", [1, 2])
def test_the_command_needs_no_sd(tmp_path, copies):
    header, *rows = ONE_REPLICATE.splitlines()
    lines = [f"replicate,{header}", *(f"{n},{row}" for n in range(copies) for row in rows)]
    (data := tmp_path / "data.csv").write_text("\n".join(lines))
    (overlay := tmp_path / "tiny.yaml").write_text(json.dumps(TINY))
    arguments = ["sample", "spc_only", "--data", str(data), "--configfile", str(overlay)]
    found = json.loads(CliRunner().invoke(cli.app, arguments, catch_exceptions=False).stdout)
    assert found["converged"]
    assert math.isfinite(found["log_evidence"])
    assert 0 < found["error"] < 0.25
    lower, median, upper = found["parameters"]["lambda_L"]
    assert 0 < lower < median < upper < 1


@pytest.fixture(scope="module")
def tiny():
    return mct1evo.sample("spc_only", settings=TINY)


def test_runs_that_are_made_one_by_one_give_the_same_posterior(tiny):
    own = Posterior.from_dataset(tiny).objective
    options = {
        "seed": 1,
        "day_error": 0.07,
        "particles": SMALL["particles"],
        "draws": SMALL["draws"],
    }
    first = [one_run(own.problem, own.points, number, **options) for number in range(2)]
    whole = sample_posterior(own.problem, own.points, runs=2, first=first, **options)
    xr.testing.assert_equal(whole, tiny)


def on_a_grid(posterior):
    """The log evidence of the two free parameters. The first has no mass below 0.6."""
    steps = (np.arange(120) + 0.5) / 120
    units = np.stack(np.meshgrid(0.6 + 0.4 * steps, steps), axis=-1).reshape(-1, 2)
    return np.log(0.4 * np.exp(posterior.log_likelihood(units)).mean())


def test_the_evidence_of_two_parameters_is_that_of_a_grid(tiny):
    expected = on_a_grid(Posterior.from_dataset(tiny))
    assert float(tiny.log_evidence) == pytest.approx(expected, abs=0.1)


@pytest.mark.parametrize("method", ["importance sampling", "tempering"])
def test_each_way_to_a_changed_evidence_gives_that_of_a_grid(tiny, method, monkeypatch):
    if method == "tempering":
        monkeypatch.setattr(importance, "MOST_BATCHES", 0)
    base = Posterior.from_dataset(tiny)
    wider, narrower = with_prior(base, 2), with_prior(base, 0.5)
    assert [each.space.upper.tolist() for each in (wider, narrower)] == [[3, 2], [3, 0.5]]
    fewer = dict(without_days(base))
    assert list(fewer) == [f"no MCT1 on day {day}" for day in (3, 4, 5)]
    assert {len(each.objective.points) for each in fewer.values()} == {14}
    found = robustness(tiny, prior_factor=2, particles=200, seed=1)
    assert set(found.method.values) == {"reweighting", method}
    errors = [base.changed(day_error=size) for size in (0.035, 0.14)]
    expected = [on_a_grid(each) for each in (base, wider, narrower, *errors, *fewer.values())]
    assert found.log_evidence.values == pytest.approx(expected, abs=0.2)


def test_crossing_days_are_those_of_the_published_sets(study):
    sets = published.parameter_sets()
    sets = [sets["full"], sets["full"] | {"beta": 0}, sets["spc_only"], sets["fec_only"]]
    experiment = Experiment(**study.experiment("deprivation"))
    days = crossing_days(SOLVER, np.array([to_row(each) for each in sets]), experiment, 3000)
    assert days == pytest.approx([19.5, 63.7, 2730, np.nan], rel=0.01, nan_ok=True)


def test_draws_that_cannot_be_solved_do_not_pass_for_slow_ones(study):
    calm = published.parameter_sets()["fec_only"]
    runaway = calm | {"d": 0, "eta_L": 0, "gamma_L": 0.5}
    experiment = Experiment(**study.experiment("deprivation"))
    with pytest.warns(UserWarning, match="50% of a model's draws cannot be solved up to day 3000"):
        crossing_days(SOLVER, np.array([to_row(calm), to_row(runaway)]), experiment, 3000)


def test_the_outlook_switches_a_mechanism_off_within_each_draw(spc_only):
    found = outlook({"spc_only": spc_only}, 100)
    assert found.day_reaching_y_H.notnull().mean() > 0.5
    assert np.array_equal(found.day_without_fluctuation, found.day_reaching_y_H[0], equal_nan=True)
    assert found.day_without_signalling.isnull().all()
    assert outlook_summary.table({"measured": found}).switched_off.tolist() == ["", "signalling"]
    assert outlook_summary.table({"measured": found.assign(converged=~found.converged)}).empty


def test_sobol_ranges_come_from_a_posterior_that_has_converged(tiny):
    objective, options = Posterior.from_dataset(tiny).objective, {"samples": 64, "spread": 0.2}
    optimum = objective.space.units(np.array([1.5, 0.1]))
    found = sensitivity(objective, optimum, tiny, seed=1, **options)
    assert found.range_upper[1] == pytest.approx(np.percentile(tiny.lambda_L, 97.5))
    assert found.ST.sel(observable="mct1", day=5).idxmax() == "lambda_L"
    for posterior in (None, tiny.assign(converged=False)):
        found = sensitivity(objective, optimum, posterior, seed=1, **options)
        assert found.range_upper.values == pytest.approx([1.8, 0.12])


def evidence(log, error=0.05, fault=""):
    variables = {"log_evidence": log, "log_evidence_error": error, "converged": not fault}
    return xr.Dataset(variables, attrs={"fault": fault})


@pytest.mark.parametrize(
    ("logs", "error", "lost"),
    [
        ([0, 1, 0.5], 0.05, []),
        ([0, -27, 0.1], 0.05, ["b"]),
        ([0, -27, -3.6], 0.05, ["b", "c"]),
        ([0, -27, -3.3], 0.01, ["b"]),
        ([0, -27, -3.6], 0.25, ["b"]),
    ],
)
def test_a_model_is_ruled_out_only_beyond_the_error(logs, error, lost):
    found = weigh({n: evidence(log - 2000, error) for n, log in zip("abc", logs, strict=True)})
    assert found.lost == lost
    assert list(found.probabilities.values()) == pytest.approx(np.exp(logs) / np.exp(logs).sum())


@pytest.mark.parametrize(
    ("log", "error", "weighed"), [(-30, 1, True), (-30, 5, False), (-6, 0.1, False)]
)
def test_only_a_hopeless_model_need_not_converge(log, error, weighed):
    found = weigh({"a": evidence(0), "b": evidence(log, error, "stuck")})
    assert (found.lost, found.faults) == ((["b"], {}) if weighed else ([], {"b": "stuck"}))


def test_a_chance_is_never_rounded_to_a_certainty():
    shown = [chance(p) for p in (1e-12, 0.004, 0.5, 0.996, 1)]
    assert shown == ["under 0.1%", "0.4%", "50%", "99.6%", "over 99.9%"]


def test_a_sampling_that_has_not_converged_says_so_and_gives_no_verdict(spc_only, monkeypatch):
    monkeypatch.setattr(runs, "MOST_ERROR", 1e-9)
    with pytest.warns(UserWarning, match="has not converged: its runs disagree"):
        failed = mct1evo.sample("spc_only", settings=TINY)
    rivals = {"a": failed, "b": spc_only}
    assert weigh(rivals) == ({}, [], {"a": failed.fault})
    posteriors, models = {"measured": rivals}, list(rivals)
    table = summary.evidences(posteriors, models=models)
    assert table.probability.isna().all()
    assert table.log_evidence.isna().tolist() == [True, False]
    assert "The sampling of a as it is written, given" in next(summary.cautions(posteriors))
    assert "%" not in " ".join(summary.findings(posteriors, models=models, widened=False))
    assert not figure.models(posteriors).axes[0].patches
