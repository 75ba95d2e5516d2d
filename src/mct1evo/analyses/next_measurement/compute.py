"""What to measure next: where the fitted models disagree most, checked on simulated data."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from itertools import combinations, product
from typing import Any, NamedTuple

import numpy as np
import xarray as xr

from mct1evo.data.points import Point
from mct1evo.inference.calibration import akaike
from mct1evo.inference.objective import Objective, point_axis
from mct1evo.inference.optimisers.interface import best_of
from mct1evo.inference.optimisers.multistart import multistart
from mct1evo.inference.seeding import generator
from mct1evo.model.experiments import Experiment
from mct1evo.model.labels import OWN_UNIT, labelled, text
from mct1evo.model.parameters import Array
from mct1evo.model.quantities import OBSERVABLES

PLAUSIBLE_SETS = 30
ONE_SD = (16, 50, 84)  # percentiles
TOLERANCE = 0.01  # ample for choosing between models by whole units of AIC


class Model(NamedTuple):
    objective: Objective
    optimum: Array

    def on(self, points: Sequence[Point], experiments: Mapping[str, Any]) -> Objective:
        return Objective(replace(self.objective.problem, experiments=experiments), points)


def advise(
    models: Mapping[str, Model],
    experiments: Mapping[str, Any],
    days: Sequence[float],
    *,
    relative_floor: float,
    trials: int,
    seed: int,
) -> xr.Dataset:
    """Candidates, best first. `experiments` holds the arguments of each Experiment."""
    points = next(iter(models.values())).objective.points
    candidates = _candidates(points, experiments, days, relative_floor)
    predictions = np.array(
        [
            _predict(model.on(candidates, experiments), _plausible_sets(model, seed))
            for model in models.values()
        ]
    )
    least_sd = np.array([candidate.sd for candidate in candidates])
    scores = separation(predictions, least_sd, relative_floor)
    low, centre, high = np.percentile(predictions, ONE_SD, axis=1)
    order = np.argsort(-scores, kind="stable")
    picked = _check(models, candidates[order[0]], experiments, relative_floor, trials, seed)
    by_model = ("calibration", "candidate")
    variables = {
        "separation": labelled("candidate", scores, "1", "mean gap between two models, in sd"),
        "predicted": labelled(by_model, centre, OWN_UNIT, "median prediction of the model"),
        "predicted_low": labelled(by_model, low, OWN_UNIT, "16th percentile of its predictions"),
        "predicted_high": labelled(by_model, high, OWN_UNIT, "84th percentile of its predictions"),
        "least_sd": labelled("candidate", least_sd, OWN_UNIT, "sd assumed for a small reading"),
        "picked": text(("truth", "design", "trial"), picked, "lowest AIC on simulated data"),
    }
    coords = point_axis(candidates, "candidate") | {
        "calibration": text("calibration", list(models), "model"),
        "truth": text("truth", list(models), "model that generated the simulated data"),
        "design": text("design", ["without", "with"], "is the top candidate among the points"),
    }
    return xr.Dataset(variables, coords).isel(candidate=order)


def separation(predictions: Array, least_sd: Array, relative_sd: float) -> Array:
    """From predictions by (model, set, candidate): two models' gap in sd, averaged over the pairs.

    A reading v has the variance least_sd² + (relative_sd v)². Predictions can span decades, so
    they are compared on the scale on which that variance is 1 throughout.
    """
    scaled = np.arcsinh(relative_sd * predictions / least_sd) / relative_sd
    low, centre, high = np.percentile(scaled, ONE_SD, axis=1)
    spread = (high - low) / 2
    gaps = [
        np.abs(centre[a] - centre[b]) / np.sqrt(1 + spread[a] ** 2 + spread[b] ** 2)
        for a, b in combinations(range(len(centre)), 2)
    ]
    return np.mean(gaps, axis=0)


def _candidates(
    points: Sequence[Point],
    experiments: Mapping[str, Any],
    days: Sequence[float],
    relative_sd: float,
) -> list[Point]:
    """Until two experiments part, one of them will do."""
    start, typical = Experiment(**next(iter(experiments.values()))).on_day_0, {}
    for name in OBSERVABLES:  # the median sd so far; if it was never measured, a share of its start
        known = [point.sd for point in points if point.observable == name]
        typical[name] = float(np.median(known)) if known else relative_sd * (start[name] or 1)
    candidates: dict[Any, Point] = {}
    for (name, experiment), observable, day in product(experiments.items(), OBSERVABLES, days):
        protocol = Experiment(**experiment)
        history = [step for step in protocol.steps if step.day < day]
        key = repr(protocol.on_day_0), repr(history), observable, day
        candidates.setdefault(key, Point(name, observable, day, (0.0,), typical[observable]))
    return list(candidates.values())


def _predict(objective: Objective, units: Array) -> Array:
    return objective.predictions(objective.space.rows_at(units))


def _plausible_sets(model: Model, seed: int) -> Array:
    """Fits to the data plus noise. Random starts spread them along the flat directions too."""
    objective, found = model.objective, []
    for index in range(PLAUSIBLE_SETS):
        rng = generator(seed, "plausible", index)
        noisy = objective.with_target(rng.normal(objective.target, objective.sd))
        found.append(best_of(multistart(noisy, rng, starts=2, hops=0, tolerance=TOLERANCE)).units)
    return np.array(found)


def _check(
    models: Mapping[str, Model],
    top: Point,
    experiments: Mapping[str, Any],
    relative_floor: float,
    trials: int,
    seed: int,
) -> list[list[list[str]]]:
    """The model picked, by (truth, without or with `top`, trial). Both see the same noise."""
    picked = []
    for number, truth in enumerate(models.values()):
        points = truth.objective.points
        values = _predict(truth.on([*points, top], experiments), truth.optimum[None])[0]
        extended = [*points, replace(top, sd=float(np.hypot(top.sd, relative_floor * values[-1])))]
        noise = [point.sd for point in extended]
        by_design: list[list[str]] = [[], []]
        for trial in range(trials):
            rng = generator(seed, "trial", number, trial)
            simulated = rng.normal(values, noise)
            for choices, design in zip(by_design, (points, extended), strict=True):
                choices.append(_pick(models, design, simulated[: len(design)], experiments, rng))
        picked.append(by_design)
    return picked


def _pick(
    models: Mapping[str, Model],
    points: Sequence[Point],
    values: Array,
    experiments: Mapping[str, Any],
    rng: np.random.Generator,
) -> str:
    def criterion(name: str) -> float:
        objective = models[name].on(points, experiments).with_target(values)
        guesses = [models[name].optimum]
        found = multistart(objective, rng, starts=1, hops=0, guesses=guesses, tolerance=TOLERANCE)
        return float(akaike(best_of(found).score, objective.size))

    return min(models, key=criterion)
