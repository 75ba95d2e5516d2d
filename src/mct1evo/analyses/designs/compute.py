"""How often the evidence would pick the true model, after each candidate experiment.

New readings y multiply a model's evidence by p(y | readings so far), the average of their
likelihood over its posterior. So the draws at hand score a simulated outcome, with no new
sampling. An outcome is never scored with the chain that made it. An error in that average can then
only make the choice worse than that of the exact evidence: the overall chance errs on the low side.
"""

from collections.abc import Mapping
from typing import Any, NamedTuple, Self

import numpy as np
import xarray as xr
from scipy.linalg import helmert

from mct1evo.analyses.designs.draws import Draws, evidence_so_far
from mct1evo.inference.likelihood import MARKER, MEAN, VARIANCE, transformed
from mct1evo.inference.seeding import generator
from mct1evo.inference.weighing import STRONG
from mct1evo.model.experiments import Experiment
from mct1evo.model.labels import labelled, text
from mct1evo.model.parameters import Array
from mct1evo.model.quantities import OBSERVABLES

BLOCK = 500_000  # pairs of outcome and draw that are held at once


class Predictive(NamedTuple):
    """For each draw, the independent normal distributions of an outcome's coordinates."""

    mean: Array  # by (draw, point)
    sd: Array
    chain: Any

    def simulate(self, trials: int, rng: np.random.Generator) -> tuple[Array, Any]:
        """Outcomes by (trial, point), and the chain that made each."""
        picks = np.resize(rng.permutation(len(self.chain)), trials)
        return rng.normal(self.mean[picks], self.sd[picks]), self.chain[picks]

    def part(self, kept: Any) -> Self:
        return type(self)(*(values[kept] for values in self))

    def score(self, outcomes: Array, made_by: Any) -> Array:
        """Rows of ln p(outcome) and of the effective number of draws in that average."""
        scores = np.empty((2, len(outcomes)))
        for chain in np.unique(made_by):
            own = made_by == chain
            scores[:, own] = self.part(self.chain != chain)._average(outcomes[own])
        return scores

    def _average(self, outcomes: Array) -> Array:
        # Multiplied out, the squares are one matrix product.
        weight = self.sd**-2
        constant = (self.mean**2 * weight + np.log(2 * np.pi / weight)).sum(axis=1)
        terms = -0.5 * np.column_stack([weight, -2 * self.mean * weight, constant])
        powers = np.column_stack([outcomes**2, outcomes, np.ones(len(outcomes))])
        parts = []
        for block in np.array_split(powers, 1 + len(powers) * len(terms) // BLOCK):
            logs = block @ terms.T
            top = logs.max(axis=1, keepdims=True)
            weights = np.exp(np.maximum(logs - top, -40, dtype=np.float32))
            total, squares = weights.sum(axis=1), np.einsum("ij,ij->i", weights, weights)
            parts.append([top[:, 0] + np.log(total / len(terms)), total**2 / squares])
        return np.hstack(parts)


def predictives(
    models: Mapping[str, Draws], protocol: Mapping[str, Any], unmeasured: Mapping[str, float]
) -> dict[str, Predictive]:
    """Return each model's distribution of the days' transformed means, as the error model has it.

    The coordinates run observable by observable: the mean over the days, which alone has the error
    of day 0, and then the days' Helmert contrasts. All models share each observable's scale.
    """
    days, measured = protocol["days"], protocol["measure"]
    runs = {name: model.predict(protocol, days, ...) for name, model in models.items()}
    scales = {name: _scale(models, runs, protocol, name) for name in measured}
    rotation, found = helmert(len(days), full=True).T, {}
    for name, model in models.items():
        values = {
            o: transformed(runs[name][..., list(OBSERVABLES).index(o)], o, scales[o])
            for o in measured
        }
        if MEAN in values and VARIANCE in values:
            values[VARIANCE] -= values[MEAN]
        mean = np.hstack([values[o] @ rotation for o in measured])
        sd = np.hstack([_sds(model, protocol, o, unmeasured) for o in measured])
        found[name] = Predictive(mean, sd, model.chain).part(np.isfinite(mean).all(axis=1))
    return found


def _scale(
    models: Mapping[str, Draws], runs: Mapping[str, Array], protocol: Mapping[str, Any], name: str
) -> float:
    """Return S of the readings so far, or else of those that the models expect."""
    posterior = next(iter(models.values())).posterior
    if name in posterior.quantity.values:
        return float(posterior.scale.sel(quantity=name))
    start, column = Experiment(**protocol["experiment"]).on_day_0[name], [*OBSERVABLES].index(name)
    return max(start, *(np.nanmedian(r[..., column], axis=0).max() for r in runs.values())) or 1.0


def _sds(
    model: Draws, protocol: Mapping[str, Any], name: str, unmeasured: Mapping[str, float]
) -> Array:
    """Return the sds of one observable's coordinates, of shape (draw, day)."""
    if name in model.posterior.quantity.values:
        tau, sigma = (model.flat(level, quantity=name) for level in ("tau", "sigma"))
    else:  # a share of the variance is half that share of the sd
        shares = np.full(len(model.chain), 0.5 if name == VARIANCE else 1.0)
        tau, sigma = unmeasured["tau"] * shares, unmeasured["sigma"] * shares
    count = len(protocol["days"])
    # The replicates enter C twice, by s and by D. This is its expected value.
    variances = np.outer(tau**2 + 2 * sigma**2 / protocol["replicates"], np.ones(count))
    if not (name in MARKER and model.fitted_start(protocol)):
        variances[:, 0] += count * tau**2
    return np.sqrt(variances)


def trial_results(
    rivals: Mapping[str, Predictive], so_far: Array, truth: str, trials: int, rng: Any
) -> Array:
    """The shares picked, picked decisively and misled, and the median effective draws."""
    own = list(rivals).index(truth)
    outcomes, made_by = rivals[truth].simulate(trials, rng)
    logs, effective = np.stack([p.score(outcomes, made_by) for p in rivals.values()], axis=1)
    logs += so_far[:, None]
    right = logs.argmax(axis=0) == own
    second, first = np.sort(logs, axis=0)[-2:]
    sure = first - second > np.log(STRONG)
    shares = np.mean([right, right & sure, ~right & sure], axis=1)
    return np.append(shares, np.median(effective[own]))


def assess(
    posteriors: Mapping[str, xr.Dataset],
    verdict: xr.Dataset,
    protocols: Mapping[str, Any],
    *,
    trials: int,
    unmeasured_noise: Mapping[str, float],
    seed: int,
) -> xr.Dataset:
    """A model that has lost already can still be picked, but is not tried as the truth."""
    start = evidence_so_far(verdict, protocols)
    models = {name: Draws(posterior) for name, posterior in posteriors.items()}
    so_far = start.log_probability.values
    truths = verdict.explanation.values[~verdict.lost.values].tolist()
    table = []
    for protocol in protocols.values():
        rivals = predictives(models, protocol, unmeasured_noise)
        # Each design gets the same random numbers, so that their differences are sharper.
        table.append(
            [
                trial_results(rivals, so_far, t, trials, generator(seed, f"design {t}"))
                for t in truths
            ]
        )
    meanings = {
        "picked": "share of simulated experiments that leave the true model the likeliest",
        "decisive": "share that decide for the true model",
        "misled": "share that decide for another model",
        "effective_draws": "median number of the true model's draws that carry an outcome's score",
    }
    variables = {
        name: labelled(("design", "true_model"), values, "1", meaning)
        for (name, meaning), values in zip(
            meanings.items(), np.transpose(table, (2, 0, 1)), strict=True
        )
    }
    learned, draws = verdict.quantity.values, len(models[truths[0]].chain)
    return (
        start.assign(variables)
        .assign_coords(true_model=text("true_model", truths, "model that generated the outcomes"))
        .assign_attrs(trials=trials, draws=draws, learned=" ".join(learned), **unmeasured_noise)
    )
