"""Posteriors of the model: their values, their files, and what is concluded from them."""

import json
import math
import warnings

import numpy as np
import pytest
import xarray as xr
from typer.testing import CliRunner

import mct1evo
from mct1evo import cli, store
from mct1evo.analyses.posterior import figure, summary
from mct1evo.analyses.posterior.compute import bands
from mct1evo.data.points import Point
from mct1evo.display.evidence import chance, weigh
from mct1evo.inference.posterior import Posterior, sample_posterior, thinned
from mct1evo.inference.sampler import runs
from mct1evo.paper import outputs

SMALL = {"runs": 2, "particles": 300, "draws": 300}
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


@pytest.mark.slow
def test_the_papers_data_give_the_values_of_an_independent_sampler(spc_only):
    assert spc_only.converged
    assert float(spc_only.log_evidence) == pytest.approx(-206.3, abs=0.5)
    mct1 = spc_only.sel(quantity="mct1")
    assert float(mct1.tau.median()) == pytest.approx(0.085, rel=0.2)
    assert float(mct1.sigma.median()) == pytest.approx(0.007, rel=0.2)


@pytest.mark.slow
def test_the_variance_estimates_rule_out_signalling_alone(study, spc_only):
    estimates = [Point(**point, sd=1) for point in outputs.estimates(study.readings)]
    points = study.points("spc_only") + estimates
    result = sample_posterior(study.problem("spc_only"), points, seed=1, like=spc_only, **SMALL)
    assert float(result.log_evidence) == pytest.approx(-292.8, abs=0.5)  # as from the prior
    assert outputs.estimates(study.readings[1:]) == []


def test_the_evidence_of_two_parameters_is_that_of_a_grid():
    result = mct1evo.sample("spc_only", settings=TINY)
    steps = (np.arange(200) + 0.5) / 200
    units = np.stack(np.meshgrid(0.8 + steps / 5, steps), axis=-1).reshape(-1, 2)
    likelihoods = np.exp(Posterior.from_dataset(result).log_likelihood(units) + 200)
    assert float(result.log_evidence) == pytest.approx(
        np.log(likelihoods.mean() / 5) - 200, abs=0.1
    )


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


def evidence(log, error=0.05, fault=""):
    variables = {"log_evidence": log, "log_evidence_error": error, "converged": not fault}
    return xr.Dataset(variables, attrs={"fault": fault})


@pytest.mark.parametrize(
    ("logs", "error", "outcome", "ruled_out"),
    [
        ([0, 1, 0.5], 0.05, "undecided", []),
        ([0, -27, 0.1], 0.05, "undecided", ["b"]),
        ([0, -27, -3.6], 0.05, "decided", ["b", "c"]),
        ([0, -27, -3.3], 0.01, "undecided", ["b"]),
        ([0, -27, -3.6], 0.25, "undecided", ["b"]),
    ],
)
def test_a_model_is_ruled_out_only_beyond_the_error(logs, error, outcome, ruled_out):
    found = weigh({n: evidence(log - 2000, error) for n, log in zip("abc", logs, strict=True)})
    assert (found.outcome, found.ruled_out) == (outcome, ruled_out)
    assert list(found.probabilities.values()) == pytest.approx(np.exp(logs) / np.exp(logs).sum())


def test_a_chance_is_never_rounded_to_a_certainty():
    shown = [chance(p) for p in (1e-12, 0.004, 0.5, 0.996, 1)]
    assert shown == ["under 0.1%", "0.4%", "50%", "99.6%", "over 99.9%"]


def test_a_sampling_that_has_not_converged_says_so_and_gives_no_verdict(spc_only, monkeypatch):
    monkeypatch.setattr(runs, "MOST_ERROR", 1e-9)
    with pytest.warns(UserWarning, match="has not converged: its runs disagree"):
        failed = mct1evo.sample("spc_only", settings=TINY)
    rivals = {"a": failed, "b": spc_only}
    assert weigh(rivals)[:4] == ("unconverged", {}, "", [])
    posteriors, models = {"measured": rivals}, list(rivals)
    table = summary.evidences(posteriors, models=models)
    assert table.probability.isna().all()
    assert table.log_evidence.isna().tolist() == [True, False]
    assert "The sampling of a, given" in next(summary.cautions(posteriors))
    assert "%" not in " ".join(summary.findings(posteriors, models=models))
    assert not figure.probabilities(posteriors, models=models).axes[0].patches
