from dataclasses import replace
from statistics import stdev

import independent
import numpy as np
import pytest
import xarray as xr
from scipy import stats

from mct1evo.analyses.bootstrap.ensembles import independent_draws, table_draws
from mct1evo.analyses.coverage.compute import simulated_experiment
from mct1evo.analyses.diagnostics.compute import chance_refitted, diagnose
from mct1evo.analyses.model_comparison.compute import compare
from mct1evo.analyses.next_measurement.compute import Model, advise, separation
from mct1evo.analyses.scope import search_settings
from mct1evo.analyses.sensitivity.compute import sobol_indices
from mct1evo.data.points import floored
from mct1evo.inference.calibration import assess, calibrate
from mct1evo.inference.objective import Objective
from mct1evo.inference.refits import refit, resample
from mct1evo.inference.repeats import chance_unfitted, repeats
from mct1evo.model.labels import parameters_of
from mct1evo.model.quantities import OBSERVABLES
from mct1evo.paper import published

MODELS = ("full", "spc_only", "fec_only")


@pytest.fixture(scope="module")
def refit_method(study):
    return search_settings(study.config.bootstrap.model_dump())


@pytest.fixture(scope="module")
def floored_fits(study, method_of):
    objectives = {n: Objective(study.problem(n), floored(study.points(n), 0.05)) for n in MODELS}
    return {n: calibrate(o, seed=1, method=method_of(n)) for n, o in objectives.items()}


@pytest.mark.parametrize(
    ("name", "score"),
    [("full", 83.067), ("spc_only", 114.976), ("fec_only", 196.603), ("rescue", 3594.9)],
)
def test_R_of_the_published_sets(objective_of, name, score):
    fit = assess(objective_of(name), published.parameter_sets()[name])
    assert float(fit.R) == pytest.approx(score, rel=2e-5)


@pytest.mark.parametrize(
    "seed", [2, *(pytest.param(s, marks=pytest.mark.thorough) for s in (3, 4))]
)
@pytest.mark.parametrize(
    ("name", "most"), [("full", 64.81), ("spc_only", 69.58), ("fec_only", 78.67)]
)
def test_a_calibration_reaches_the_lowest_known_R(objective_of, method_of, name, most, seed):
    objective, method = objective_of(name), method_of(name)
    fit = calibrate(objective, seed=seed, method=method)
    assert float(fit.R) <= most
    assert fit.sizes["start"] == method["starts"] + method["hops"]
    assert float(fit.R) == pytest.approx(independent_score(objective, fit), rel=1e-6)


def independent_score(objective, fit):
    days, names = [1, 2, 3, 4, 5], list(OBSERVABLES)
    runs = {
        n: independent.solve(parameters_of(fit), e, days) for n, e in objective.experiments.items()
    }
    return sum(
        (np.mean(p.replicates) - runs[p.experiment][int(p.day) - 1, names.index(p.observable)]) ** 2
        / (2 * np.var(p.replicates, ddof=1))
        for p in objective.points
    )


@pytest.mark.thorough
def test_the_rescue_search_and_its_refits(objective_of, method_of, refit_method):
    objective = objective_of("rescue")
    fit = calibrate(objective, seed=2, method=method_of("rescue"))
    assert float(fit.R) <= 165
    assert float(fit.R) == pytest.approx(independent_score(objective, fit), rel=1e-6)
    one = refit(objective, objective.optimum(fit), [0], seed=1, method=refit_method).isel(refit=0)
    anew = calibrate(
        objective.with_target(one.resampled.values), seed=3, method=method_of("rescue")
    )
    assert float(one.R) <= 1.03 * float(anew.R)


@pytest.mark.thorough
def test_refits_are_within_a_thousandth_of_a_full_search(
    objective_of, method_of, full_fit, refit_method
):
    objective = objective_of("full")
    refits = refit(objective, objective.optimum(full_fit), range(10), seed=1, method=refit_method)
    for target, score in zip(refits.resampled.values, refits.R.values, strict=True):
        assert all(value in p.replicates for value, p in zip(target, objective.points, strict=True))
        anew = calibrate(objective.with_target(target), seed=9, method=method_of("full"))
        assert score <= 1.001 * float(anew.R)


def test_a_refit_depends_on_the_seed_and_its_number_alone(full_fit, refit_method):
    objective = Objective.from_dataset(full_fit)

    def batch(indices, seed=1):
        return refit(
            objective, objective.optimum(full_fit), indices, seed=seed, method=refit_method
        )

    xr.testing.assert_identical(batch(range(4)).sel(refit=[3, 1]), batch([3, 1]))
    assert not batch([3]).resampled.equals(batch([3], seed=2).resampled)


def test_a_parameter_without_effect_is_spread_over_its_bounds(study, full_fit, refit_method):
    problem = study.problem("full")  # without a threshold, lambda_G never acts
    objective = Objective(
        replace(problem, bounds=problem.bounds | {"lambda_G": [0, 1]}), study.points("full")
    )
    optimum = np.append(Objective.from_dataset(full_fit).optimum(full_fit), 0.5)
    refits = refit(objective, optimum, range(30), seed=1, method=refit_method | {"starts": 0})
    assert stats.kstest(refits.lambda_G.values, "uniform").pvalue > 0.01


def test_independent_draws_stay_in_the_interval_and_lose_the_correlation():
    rng = np.random.default_rng(0)
    values = rng.normal(5, 1, 200)
    draws = independent_draws({"a": values, "b": values, "stuck": np.full(200, 3.0)}, 2000, rng)
    lower, upper = np.percentile(values, [2.5, 97.5])
    assert lower <= draws["a"].min() < draws["a"].max() <= upper
    assert abs(np.corrcoef(draws["a"], draws["b"])[0, 1]) < 0.1
    assert np.all(draws["stuck"] == 3)


def test_table_draws_follow_a_truncated_normal():
    row = {"mean": 2, "sd": 1, "lower": 1.5, "upper": 4}
    draws = table_draws({"a": row}, 2000, np.random.default_rng(0))["a"]
    assert stats.kstest(draws, stats.truncnorm(-0.5, 2, 2, 1).cdf).pvalue > 0.01


def test_the_diagnosis_names_the_point_that_makes_up_most_of_R(study, full_fit):
    result = diagnose({"full": full_fit}, study.config.noise.model_dump(), seed=1)
    worst = result.isel(point=int(result.share.values.argmax()))
    assert (worst.observable.item(), float(worst.day)) == ("mct1", 4)
    assert float(worst.residual) == pytest.approx(-11, abs=0.5)
    assert float(result.share.sum()) == pytest.approx(1)
    assert 0.02 < result.p_value.item() < 0.12
    assert result.R_without_worst.item() == pytest.approx(0.35, abs=0.03)
    assert "y_H (upper)" in result.on_bounds.item()


def test_repeats_give_students_t_with_a_sample_sd_and_chi_squared_with_a_stated_one(objective_of):
    points, rng = objective_of("full").points, np.random.default_rng(0)
    errors, sd = repeats(points, 4000, rng)
    assert stats.kstest(np.sqrt(2) * errors[:, 0] / sd[:, 0], stats.t(1).cdf).pvalue > 0.01
    assert np.median(0.5 * np.sum((errors / sd) ** 2, axis=1)) == pytest.approx(77, rel=0.1)
    stated = [replace(point, replicates=(1.0,)) for point in points]
    assert chance_unfitted(stated, 12) == pytest.approx(stats.chi2.sf(24, 15), rel=0.15)


def test_a_fit_that_is_far_off_well_replicated_data_is_beyond_the_noise(study, full_fit):
    objective = Objective.from_dataset(full_fit)
    points = [
        replace(p, replicates=p.replicates * 4, sd=stdev(p.replicates * 4))
        for p in objective.points
    ]
    arguments = (
        objective.optimum(full_fit),
        study.config.noise.model_dump(),
        np.random.default_rng(0),
    )
    assert chance_refitted(Objective(objective.problem, points), *arguments) < 0.01


def test_an_exact_fit_is_no_misfit(objective_of, study, method_of):
    whole = objective_of("full")
    objective = Objective(whole.problem, [p for p in whole.points if p.day == 1])
    fit = calibrate(objective, seed=1, method=method_of("full") | {"starts": 4, "hops": 0})
    assert fit.R < 1e-4
    noise, rng = study.config.noise.model_dump(), np.random.default_rng(0)
    assert chance_refitted(objective, objective.optimum(fit), noise, rng) == 1


@pytest.mark.parametrize("count", [2, 3, 6])
def test_a_resampled_point_varies_as_the_mean_of_its_replicates(objective_of, count):
    objective, rng = objective_of("full"), np.random.default_rng(0)
    values = tuple(rng.normal(10, 1, count))
    sample = Objective(objective.problem, [replace(p, replicates=values) for p in objective.points])
    drawn = [resample(sample, rng).target for _ in range(400)]
    assert np.std(drawn) == pytest.approx(stats.sem(values), rel=0.03)


def test_the_ranking_vanishes_under_a_floored_sd(objective_of, method_of, floored_fits):
    stated = {
        name: calibrate(objective_of(name), seed=1, method=method_of(name)) for name in MODELS
    }
    result = compare({"replicate": stated, "floored": floored_fits})
    assert result.R.values[1] == pytest.approx([2.511, 2.785, 2.947], abs=2e-3)
    assert result.AIC.values[0, 0] == pytest.approx(2 * 64.804 + 30, abs=0.01)
    assert result.BIC.values[0, 1] == pytest.approx(2 * 69.569 + 13 * np.log(15), abs=0.01)
    assert (result.best.values[0], *result.clear.values) == ("full", True, False)


def test_sobol_indices_of_the_ishigami_function():
    def model(x):
        ishigami = np.sin(x[:, 0]) * (1 + 0.1 * x[:, 2] ** 4) + 7 * np.sin(x[:, 1]) ** 2
        return np.column_stack([ishigami, np.ones(len(x))])

    indices = sobol_indices(model, np.array([[-np.pi, np.pi]] * 3), 4096, seed=1)
    assert indices["S1"][0] == pytest.approx([0.3139, 0.4424, 0], abs=0.02)
    assert indices["ST"][0] == pytest.approx([0.5576, 0.4424, 0.2437], abs=0.02)
    assert np.isnan(indices["ST"][1]).all()


def test_separation_counts_the_gap_in_noise_and_in_each_models_spread():
    scatter = stats.norm.ppf(np.linspace(0.001, 0.999, 999))[:, None] * [0, 0, 2]
    predictions = np.array([scatter, scatter + np.array([0, 6, 6])])
    assert separation(predictions, np.ones(3), 1e-6) == pytest.approx([0, 6, 2], rel=0.01)


def test_the_top_measurement_helps_to_pick_the_true_model(study, floored_fits):
    objectives = {name: Objective.from_dataset(floored_fits[name]) for name in MODELS[1:]}
    models = {name: Model(o, o.optimum(floored_fits[name])) for name, o in objectives.items()}
    experiments = {"deprivation": study.experiment("deprivation")}
    result = advise(models, experiments, [1, 3, 5], relative_floor=0.05, trials=8, seed=1)
    without, including = (result.picked == result.truth).mean(["truth", "trial"]).values
    assert result.observable.values[0] == "mct1_variance"
    assert without < including == 1


def test_a_simulated_experiment_scatters_around_the_truth(objective_of):
    objective, truth = objective_of("full"), published.parameter_sets()["full"]
    values = np.array([truth[name] for name in objective.space.names])
    sample = simulated_experiment(objective, values, 400, 0.05, np.random.default_rng(0))
    assert np.abs(assess(sample, truth).residual).max() < 4 / np.sqrt(400)
    assert sample.sd[0] / sample.target[0] == pytest.approx(0.05, rel=0.15)
