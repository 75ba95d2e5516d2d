"""One explanation's evidence with one thing changed, by the cheapest method that holds."""

import math
from collections.abc import Iterator
from dataclasses import replace

import numpy as np
import xarray as xr

from mct1evo.inference.posterior import MOST_GUESSES, Posterior, thinned
from mct1evo.inference.sampler.importance import log_evidence_near
from mct1evo.inference.seeding import generator
from mct1evo.inference.space import Space
from mct1evo.model.labels import labelled, text
from mct1evo.model.parameters import Array

UNCHANGED = "nothing changed"
MOST_DAYS = 6  # with more, neighbouring days are left out together
ENOUGH = 0.2  # the share of the draws that must stay effective, for reweighting to be trusted
RUNS = 2

Finding = tuple[float, float, bool, str]  # log evidence, its error, converged, the method


def with_prior(base: Posterior, factor: float) -> Posterior:
    """Each mechanism's ranges, this many times as wide: about a log scale's middle, or upwards."""
    problem, space, bounds = base.objective.problem, base.space, {}
    for name, lower, upper, log in zip(
        space.names, space.lower, space.upper, space.log, strict=True
    ):
        varied = space.model.parameter(name).mechanism or name == "G_star"
        if varied and log:
            reach = (upper / lower) ** ((factor - 1) / 2)
            bounds[name] = [lower / reach, upper * reach]
        elif varied:
            bounds[name] = [lower, lower + factor * (upper - lower)]
    changed = replace(problem, bounds={**problem.bounds, **bounds})
    return base.changed(problem=changed)


def without_days(base: Posterior) -> Iterator[tuple[str, Posterior]]:
    """Without the mean and the variance of MCT1, in every experiment."""
    points = base.objective.points
    days = np.unique([point.day for point in points if point.observable.startswith("mct1")])
    days = days[days > 0]  # the prior of the start is built around its readings
    for block in np.array_split(days, min(len(days), MOST_DAYS)) if len(days) else ():
        kept = [p for p in points if not (p.observable.startswith("mct1") and p.day in block)]
        when = f"day {block[0]:g}" if len(block) == 1 else f"days {block[0]:g} to {block[-1]:g}"
        if kept:
            yield f"no MCT1 on {when}", base.changed(points=kept)


def _reweighted(result: xr.Dataset, weights: Array) -> Finding | None:
    """`weights` are the new prior × likelihood over the old, by (chain, draw)."""
    if not weights.sum() ** 2 > ENOUGH * weights.size * (weights**2).sum():
        return None
    logs = result.run_log_evidence.values + np.log(weights.mean(axis=1))
    return logs.mean(), logs.std(ddof=1) / math.sqrt(len(logs)), True, "reweighting"


def _share(space: Space, other: Space) -> float:
    """Return the share of a prior that lies within the other's bounds."""
    return float(np.prod(space.units(other.upper) - space.units(other.lower)))


def _inside(space: Space, values: Array) -> Array:
    return ((space.lower <= values) & (values <= space.upper)).all(axis=1)


def _columns(base: Posterior, other: Posterior) -> list[int]:
    return [base.objective.points.index(point) for point in other.objective.points]


def _weights(result: xr.Dataset, base: Posterior, other: Posterior) -> Array:
    """All 0 if the other prior reaches where the draws cannot be."""
    values, old, new = base.values(result), base.space, other.space
    if (new.lower < old.lower).any() or (new.upper > old.upper).any():
        return np.zeros(result.lp.shape)
    predicted = result.predicted.values.reshape(len(values), -1)[:, _columns(base, other)]
    gains = other.errors.log_likelihood(predicted) - result.lp.values.ravel()
    return (_inside(new, values) / _share(old, new) * np.exp(gains)).reshape(result.lp.shape)


def _sampled_near(
    result: xr.Dataset, base: Posterior, other: Posterior, rng: np.random.Generator
) -> Finding | None:
    old, new, columns = base.space, other.space, _columns(base, other)
    predict = base.changed(problem=other.objective.problem).objective.rough_predictions
    height = math.log(_share(old, new) / _share(new, old)) - float(result.log_evidence)

    def log_densities(units: Array) -> tuple[Array, Array]:
        predicted, inside = predict(units), _inside(old, new.values(units))
        unchanged = np.where(inside, base.errors.log_likelihood(predicted) + height, -np.inf)
        return other.errors.log_likelihood(predicted[:, columns]), unchanged

    draws = new.units(base.values(thinned(result, MOST_GUESSES)))
    if near := log_evidence_near(log_densities, draws, rng):
        return near[0], math.hypot(near[1], result.log_evidence_error), True, "importance sampling"
    return None


def robustness(result: xr.Dataset, *, prior_factor: float, particles: int, seed: int) -> xr.Dataset:
    base = Posterior.from_dataset(result)
    variants = {
        UNCHANGED: base,
        "a wider prior": with_prior(base, prior_factor),
        "a narrower prior": with_prior(base, 1 / prior_factor),
        "half the day error": base.changed(day_error=base.errors.day_error / 2),
        "twice the day error": base.changed(day_error=base.errors.day_error * 2),
    } | dict(without_days(base))

    def evidence(name: str, other: Posterior) -> Finding:
        if not result.converged:
            return float(result.log_evidence), float(result.log_evidence_error), False, "none"
        if finding := _reweighted(result, _weights(result, base, other)):
            return finding
        if finding := _sampled_near(result, base, other, generator(seed, name)):
            return finding
        budget = {"runs": RUNS, "particles": particles, "draws": 2 * particles}
        found = other.sample(seed, name, guess=other.guess(result), **budget)
        return found.log_evidence, found.error, not found.fault, "tempering"

    logs, errors, converged, methods = zip(*map(evidence, variants, variants.values()), strict=True)
    variables = {
        "log_evidence": labelled("variant", logs, "1", "log evidence"),
        "log_evidence_error": labelled("variant", errors, "1", "its standard error"),
        "converged": labelled("variant", converged, "1", "the runs settled, and agree"),
        "method": text("variant", methods, "how the evidence was found"),
    }
    coords = {"variant": text("variant", list(variants), "what is changed")}
    return xr.Dataset(variables, coords, {"problem": result.attrs["problem"]})
