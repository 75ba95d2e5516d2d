"""Designs and forecasts, against closed forms, on posteriors that are made up here."""

from statistics import NormalDist

import numpy as np
import pytest
import xarray as xr
import yaml
from scipy.linalg import helmert
from scipy.special import logsumexp
from scipy.stats import norm

import mct1evo
from mct1evo.analyses.designs import figure, summary
from mct1evo.analyses.designs.compute import Predictive, assess, predictives, trial_results
from mct1evo.analyses.designs.draws import Draws
from mct1evo.analyses.designs.forecast import forecast
from mct1evo.analyses.next_measurement import summary as next_measurement
from mct1evo.analyses.readings import Errors, simulated_readings
from mct1evo.data import bundle
from mct1evo.inference.verdict import verdict
from mct1evo.model.errors import InputError
from mct1evo.paper import published
from mct1evo.study.plan import Plan
from mct1evo.study.study import Study

NOISE = {"tau": 0.2, "sigma": 0.1}
PHI = NormalDist().cdf


def normal_model(centre, spread, noise, rng, draws=4000):
    mean = rng.normal(centre, spread, (draws, len(centre)))
    return Predictive(mean, np.full(mean.shape, noise), np.arange(draws) % 4)


def advice(designs):
    return summary.advice(designs["measured"], verdict({}, "made up"))


def steps(designs, objection=""):
    return summary.steps(designs["measured"], verdict({}, "made up", objection=objection))


def protocols_of(overlay="{}"):
    study = Study.open(bundle.ROOT, yaml.safe_load(overlay))
    return study.config.designs.protocols(Plan(study).scope)


def made_up_posterior(study, name, log_evidence=0.0, converged=True, spread=0.03):
    """The published set, give or take `spread`."""
    problem, values = study.problem(name), published.parameter_sets()[name]
    rng, shape = np.random.default_rng(len(name)), (2, 200)
    draws = {n: (("chain", "draw"), values[n] * rng.normal(1, spread, shape)) for n in values}
    levels = {
        level: (("chain", "draw", "quantity"), np.full((*shape, 2), value))
        for level, value in (("tau", 0.05), ("sigma", 0.12))
    }
    rest = {"scale": ("quantity", [7e6, 3e4]), "log_evidence": log_evidence, "converged": converged}
    attrs = {"problem": problem.to_json(), "fault": "" if converged else "its runs disagree"}
    rest["log_evidence_error"] = 0.1
    rest["replicates"] = ("point", "replicate"), [[6e6], [2e4]]
    rest["predicted"] = ("chain", "draw", "point"), np.tile([6e6, 2e4], (*shape, 1))
    coords = {"quantity": ["cells", "mct1"], "observable": ("point", ["cells", "mct1"])}
    coords["parameter"] = list(values)
    return xr.Dataset(draws | levels | rest, coords, attrs)


@pytest.fixture(scope="module")
def protocols():
    return protocols_of()


@pytest.fixture(scope="module")
def results_of(study, protocols):
    def results(log_evidences, converged=True):
        pairs = zip(("full", "spc_only", "fec_only"), log_evidences, strict=True)
        posteriors = {name: made_up_posterior(study, name, log, converged) for name, log in pairs}
        designs = assess(
            posteriors, verdict(posteriors), protocols, trials=200, unmeasured_noise=NOISE, seed=1
        )
        return {"measured": designs}, posteriors

    return results


def test_a_score_is_the_mean_likelihood_over_the_other_chains():
    rng = np.random.default_rng(0)
    model = normal_model([6e6, 3e4, 0], [1e6, 1e3, 1], [5e4, 2e3, 0.5], rng, draws=200)
    outcomes, chains = model.simulate(30, rng)
    for outcome, chain, score in zip(
        outcomes, chains, model.score(outcomes, chains)[0], strict=True
    ):
        logs = norm.logpdf(outcome, model.mean, model.sd).sum(axis=1)[model.chain != chain]
        assert score == pytest.approx(logsumexp(logs) - np.log(150), abs=1e-4)


@pytest.mark.parametrize("odds", [1, 3])
def test_the_chance_of_telling_two_normal_distributions_apart(odds):
    rng = np.random.default_rng(0)
    rivals = {
        "a": normal_model([0, 0], 0.6, 0.8, rng),
        "b": normal_model([1.2, 1.6], 0.6, 0.8, rng),
    }
    so_far = np.log([odds, 1])  # the two are 2 sd apart
    for truth, lead in (("a", np.log(odds)), ("b", -np.log(odds))):
        picked, decisive, misled, _ = trial_results(rivals, so_far, truth, 4000, rng)
        assert picked == pytest.approx(PHI(1 + lead / 2), abs=0.02)
        assert decisive == pytest.approx(PHI(1 + (lead - np.log(20)) / 2), abs=0.025)
        assert misled == pytest.approx(PHI(-1 - (lead + np.log(20)) / 2), abs=0.01)


def test_collapsed_weights_do_not_tell_equal_models_apart():
    """Scored with the draw that made it, each outcome would point to its own model."""
    rng = np.random.default_rng(0)
    rivals = {name: normal_model([0] * 15, 1, 0.05, rng, draws=1000) for name in "ab"}
    picked, *_, effective = trial_results(rivals, np.zeros(2), "a", 1000, rng)
    assert picked == pytest.approx(0.5, abs=0.06)
    assert effective < 1.5


def test_outcomes_have_the_learned_noise_or_else_the_assumed(study, protocols):
    draws = Draws(made_up_posterior(study, "full", spread=0))
    model = predictives({"full": draws}, protocols["repeat"], NOISE)["full"]
    run = mct1evo.simulate("full", days=[1, 2, 3, 4, 5])
    scales = {"cells": 7e6, "mct1": 3e4, "mct1_variance": float(run.mct1_variance.max())}
    # The error model counts the replicates' scatter twice. A share of a variance is half of an sd.
    levels = {"cells": (0.05, 0.12), "mct1": (0.05, 0.12), "mct1_variance": (0.1, 0.05)}
    errors = {n: Errors(2**0.5 * s, t, t, 0.05**2 * scales[n] if "var" in n else 0.05 * scales[n])
              for n, (t, s) in levels.items()}  # fmt: skip
    true, rng = {n: np.tile(run[n].values[:, None], 3) for n in scales}, np.random.default_rng(0)

    def outcome():
        read = simulated_readings(true, errors, rng)
        cells, mean = (np.arcsinh(read[n] / (0.05 * scales[n])) for n in ("cells", "mct1"))
        sd = np.arcsinh(np.sqrt(read["mct1_variance"] / scales["mct1_variance"]) / 0.05)
        return np.hstack([helmert(5, full=True) @ v.mean(axis=1) for v in (cells, mean, sd - mean)])

    outcomes = np.array([outcome() for _ in range(2000)])
    scores = (outcomes - model.mean[0]) / model.sd[0]
    np.testing.assert_allclose(scores.T @ scores / len(scores), np.eye(15), atol=0.12)


def test_the_advice_has_its_steps_and_a_model_that_is_ruled_out_is_no_truth(results_of):
    designs, _ = results_of([0, -30, 0])
    table = summary.chances(designs)
    assert list(table)[:4] == ["data", "design", "true_model", "picked"]
    assert set(table.true_model) == {"full", "fec_only"}
    words = " ".join(
        [
            *advice(designs),
            *steps(designs),
            *summary._details(designs, "measured"),
        ]
    )
    assert not list(steps(designs, "two peaks"))
    assert "Repeat deprivation, and this time measure the MCT1 variance." in words
    for part in (
        "1,500,000 cells",
        "3 replicates",
        "spc_only lost",
        "simulated",
        "20% between",
    ):
        assert part in words
    assert len(figure.chances(designs).axes[0].patches) == 2 * len(table)


@pytest.mark.parametrize(
    ("design", "picked", "advised"),
    [
        ("resting_band", 0.79, False),
        ("resting_band", 0.86, True),
        ("growth_arrest", 0.83, False),
        ("growth_arrest", 0.89, True),
    ],
)
def test_a_design_is_advised_only_if_it_clearly_beats_a_repeat(undecided, design, picked, advised):
    shares = xr.full_like(undecided.picked, 0.77).where(undecided.design != design, picked)
    result = undecided.assign(picked=shares).assign_attrs(trials=1000, draws=1000)
    error = summary.standard_error(result).sel(design="repeat")
    assert error == pytest.approx((0.77 * 0.23 / 3 / 500) ** 0.5)
    first = next(advice({"measured": result}))
    assert first.startswith(f"Run the candidate {design}." if advised else "Repeat deprivation")


@pytest.fixture(scope="module")
def undecided(results_of):
    return results_of([0, 0, 0])[0]["measured"]


def test_no_experiment_is_advised_once_the_question_is_settled(results_of):
    (sentence,) = advice(results_of([-30, -30, 0])[0])
    assert "leave no explanation but fec_only" in sentence


def test_no_experiment_is_advised_by_models_that_all_miss_the_data(study, protocols):
    posteriors = {name: made_up_posterior(study, name) for name in ("full", "fec_only")}
    for posterior in posteriors.values():
        posterior["predicted"] = 2 * posterior.predicted
    designs = assess(
        posteriors, verdict(posteriors), protocols, trials=10, unmeasured_noise=NOISE, seed=1
    )
    (sentence,) = advice({"measured": designs})
    assert "a normalised RMSE of 86% for the cell number" in sentence


def single_reading(gained):
    """A result of `next_measurement` whose reading rights so many of ten trials, and its fit."""
    picked = [[["b"] * 10, ["a"] * gained + ["b"] * (10 - gained)]]
    point = {"experiment": "deprivation", "observable": "cells", "day": 4.0, "separation": 2.0}
    result = xr.Dataset({name: ("candidate", [value]) for name, value in point.items()})
    result["predicted"] = ("candidate", "calibration"), [[1e6, 2e6]]
    result["picked"] = ("truth", "design", "trial"), picked
    return result.assign_coords(calibration=["a", "b"], truth=["a"]), result


@pytest.mark.parametrize(("gained", "helps"), [(1, False), (6, True)])
def test_a_single_reading_is_said_to_help_only_if_it_has(gained, helps):
    words = " ".join(next_measurement.findings(*single_reading(gained)))
    assert "cell number on day 4" in words
    assert ("so it helps" in words) == helps


def test_no_advice_or_forecast_in_words_from_unconverged_posteriors(results_of, protocols):
    designs, posteriors = results_of([0, 0, 0], converged=False)
    assert list(advice(designs)) == ["No experiment is advised until the sampling has converged."]
    assert not list(steps(designs))
    (sentence,) = summary.findings(
        {"measured": forecast(posteriors, verdict(posteriors), protocols)}, designs
    )
    assert "have not converged" in sentence
    assert set(summary.chances(designs).posteriors) == {"not converged"}


def test_a_forecast_is_the_simulation_of_its_protocol(study):
    events = [{"day": 2, "scale": {"gamma_L": 0.2}}, {"day": 3, "keep_cells": 0.5}]
    protocols = protocols_of(str({"designs": {"candidates": {"mine": {"events": events}}}}))
    protocols["mine"]["drug"] = False  # so that it does just what it says
    posteriors = {
        "full": made_up_posterior(study, "full", spread=0),
        "fec_only": made_up_posterior(study, "fec_only", -30),
    }
    forecasts = {"measured": forecast(posteriors, verdict(posteriors), protocols)}
    settings = {"experiments": {"mine": {"follows": "deprivation", "events": events}}}
    treated, plain = (
        float(mct1evo.simulate("full", experiment=name, settings=settings).cells[5])
        for name in ("mine", "deprivation")
    )
    rows = summary.last_days(forecasts).query("design == 'mine' and observable == 'cells'")
    full, spread = rows.to_dict("records")
    assert (full["median"], full["ratio"]) == pytest.approx((treated, treated / plain), rel=1e-4)
    assert spread["low"] < 0.98 * spread["median"] < 0.96 * spread["high"]
    assert f"cell number ×{treated / plain:.2f} " in list(summary.findings(forecasts, {}))[-1]
    assert "passage" in figure.bands(forecasts, "mine").axes[0].get_legend_handles_labels()[1]


def test_a_drug_may_be_weaker_than_its_label(study):
    def treated(factor):
        events = [{"day": 0, "scale": {"gamma_G": factor}}]
        settings = {"experiments": {"deprivation": {"events": events}}}
        return events, float(mct1evo.simulate("full", days=[1], settings=settings).cells[0])

    (events, strongest), (_, weakest) = treated(0.1), treated(0.1**0.3)
    protocol = protocols_of(str({"designs": {"candidates": {"mine": {"events": events}}}}))["mine"]
    cells = Draws(made_up_posterior(study, "full", spread=0)).predict(protocol, [1], ...)[:, 0, 0]
    assert (cells.min(), cells.max()) == pytest.approx((strongest, weakest), rel=0.01)


def test_the_defaults_follow_the_labs_culture_and_serve_a_released_config(tmp_path):
    (tmp_path / "lab.csv").write_text(
        "day,cells,glucose (mM),mct1\n"
        + "".join(f"{d},{4e4 * (1 + d)},{25 - d},{300 + d}\n" for d in (0, 3, 7, 10, 14))
    )
    feed = [{"day": 3, "add": {"glucose": 5}, "scale": {"d": 2}}]
    settings = {"noise": {"relative_floor": 0.1}, "experiments": {"deprivation": {"events": feed}}}
    study = Study.open(bundle.ROOT / "tests/stored/format-1", settings, data=tmp_path / "lab.csv")
    protocols = study.config.designs.protocols(Plan(study).scope)
    assert len(protocols) == 8
    assert protocols["repeat"]["days"] == [3, 7, 10, 14]
    assert protocols["repeat"]["experiment"] == protocols["repeat"]["base"]
    assert protocols["lactate_top_up"]["experiment"]["events"] == [
        *feed,
        {"day": 7, "add": {"lactate": 50}},
    ]
    arrest = protocols["growth_arrest"]["experiment"]
    assert [arrest["initial"][name] for name in ("cells", "glucose", "lactate")] == [4e4, 0, 50]
    assert arrest["events"][0] == {"day": 3, "add": {"glucose": 5}}


@pytest.mark.parametrize(
    ("candidate", "message"),
    [
        ("{based_on: other}", "based_on: 'other' is not fitted for the verdict"),
        ("{events: [{day: 5, keep_cells: 0.5}]}", "day 5 cannot show"),
        ("{events: [{day: 1, scale: {d: drug}}]}", "no value for the factor drug"),
        ("{events: [{day: 2, scale: {}}, {day: halfway, scale: {d: 2}}]}", "day 2 has two scales"),
        ("{events: [{day: halfway, scale: {}}, {day: halfway, scale: {d: 2}}]}", "two scales"),
        ("{events: [{day: peak, keep_cells: 0.5}]}", "day"),
        ("{measure: [colour]}", "unknown observable"),
    ],
)
def test_a_bad_candidate_is_refused_by_name(candidate, message):
    with pytest.raises(InputError, match=rf"designs\.candidates\.mine.*{message}"):
        protocols_of(f"designs: {{candidates: {{mine: {candidate}}}}}")
