"""The designs' shortcut against sampling afresh with the outcome among the data. After `make`."""

import json
from itertools import product

import numpy as np
from scipy.linalg import helmert

import mct1evo
from mct1evo.analyses.designs.compute import predictives
from mct1evo.analyses.designs.draws import Draws
from mct1evo.analyses.readings import Errors, simulated_readings
from mct1evo.data.points import Point
from mct1evo.inference.likelihood import transformed
from mct1evo.inference.posterior import Posterior
from mct1evo.inference.weighing import STRONG
from mct1evo.model.quantities import OBSERVABLES

DATA, MODELS = "with_variance_estimates", ("spc_only", "fec_only")


def log_bayes_factors(design, truth, seed):
    """Of the true model over the other, with one outcome: by the shortcut, and resampled."""
    posteriors = {name: mct1evo.load(f"results/explanations/{DATA}/{name}.nc") for name in MODELS}
    designs = mct1evo.load("results/analysis/designs/measured.nc")
    protocol = json.loads(designs.protocols)[design]
    models = {name: Draws(posterior) for name, posterior in posteriors.items()}
    rng, source = np.random.default_rng(seed), models[truth]
    draw = rng.integers(len(source.chain))
    run = source.predict(protocol, protocol["days"], [draw])[0]
    scales, true, errors = Posterior.from_dataset(source.posterior).scales, {}, {}
    for name in protocol["measure"]:
        tau, sigma = (source.flat(level, quantity=name)[draw] for level in ("tau", "sigma"))
        errors[name] = Errors(replicate=sigma, day=tau)
        true[name] = np.tile(run[:, [list(OBSERVABLES).index(name)]], protocol["replicates"])
    readings = simulated_readings(true, errors, rng)
    points = [
        Point("new", name, day, tuple(values), 1.0)
        for name, own in readings.items()
        for day, values in zip(protocol["days"], own.tolist(), strict=True)
    ]
    means = {name: transformed(own, name, scales[name]).mean(1) for name, own in readings.items()}
    means["mct1_variance"] -= means["mct1"]
    rotation, logs = helmert(len(protocol["days"]), full=True), {}
    outcome = np.hstack([rotation @ own for own in means.values()])[None]
    for name, predictive in predictives(models, protocol, {}).items():
        gained = predictive.score(outcome, source.chain[[draw]])[0, 0]
        old = Posterior.from_dataset(posteriors[name])
        problem = old.objective.problem
        problem.experiments["new"] = problem.experiments["deprivation"] | protocol["experiment"]
        new = old.changed(points=[*old.objective.points, *points])
        found = new.sample(seed, runs=2, particles=250, draws=200)
        logs[name] = np.array([float(posteriors[name].log_evidence) + gained, found.log_evidence])
    return logs.pop(truth) - logs.popitem()[1]


def test_the_shortcut_concludes_what_a_full_resampling_does():
    cases = list(product(("repeat", "resting_band"), MODELS))
    factors = np.array([log_bayes_factors(*case, seed=0) for case in cases])
    print("ln Bayes factors, by the shortcut and resampled:", cases, factors, sep="\n")
    decisive = np.abs(factors).max(axis=1) > np.log(STRONG)
    assert np.all(factors[decisive].prod(axis=1) > 0)
    shortcut, resampled = 1 / (1 + np.exp(-factors.T))
    assert np.abs(shortcut - resampled).mean() < 0.15
