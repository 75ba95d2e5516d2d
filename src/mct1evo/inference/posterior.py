"""The posterior of a calibration's parameters and errors, and its evidence.

Beforehand, each free parameter is uniform on its search scale within its bounds.
"""

import json
from collections.abc import Mapping, Sequence
from dataclasses import asdict, fields, replace
from functools import partial
from typing import Any, Self

import numpy as np
import xarray as xr

from mct1evo.data.points import Point
from mct1evo.inference.first_guess import noisy_fits
from mct1evo.inference.likelihood import DAY_ERROR, ErrorModel, scales_of
from mct1evo.inference.objective import Objective
from mct1evo.inference.rmse import LARGEST_RMSE, normalised_rmse
from mct1evo.inference.sampler.runs import Sample, Sampler
from mct1evo.inference.sampler.tempering import Run
from mct1evo.inference.seeding import generator
from mct1evo.model.labels import OWN_UNIT, Variable, labelled, parameter_variables, text
from mct1evo.model.parameters import Array
from mct1evo.model.problem import Problem

DRAWS = ("chain", "draw")
MOST_GUESSES = 4000
FITS = 160  # of a first guess, for 500 particles
IMPATIENCE = 0.15


class Posterior:
    """A problem's posterior, given points whose sd is not used. `scales` is by default theirs.

    The solver is always the exact one: the grid would take weeks to approach the same numbers.
    """

    def __init__(
        self,
        problem: Problem,
        points: Sequence[Point],
        scales: Mapping[str, float] | None = None,
        day_error: float = DAY_ERROR,
    ) -> None:
        self.objective = Objective(problem.solved_exactly(), points)
        self.space = self.objective.space
        self.scales = scales or scales_of(points, self.objective.experiments.values())
        fitted = [name for name, own in self.objective.experiments.items() if own.uncertain_start]
        self.errors = ErrorModel(points, self.scales, day_error, fitted)

    @classmethod
    def from_dataset(cls, result: xr.Dataset) -> Self:
        objective = Objective.from_dataset(result.assign(sd=xr.ones_like(result.observed)))
        scales = dict(zip(result.quantity.values, result.scale.values.tolist(), strict=True))
        points = objective.points
        if "replicate_label" in result:  # older files have neither this nor the day error
            points = [
                replace(point, labels=tuple(labels[: len(point.replicates)]))
                for point, labels in zip(
                    points, result.replicate_label.values.tolist(), strict=True
                )
            ]
        return cls(objective.problem, points, scales, float(result.get("day_error", DAY_ERROR)))

    def changed(self, **changes: Any) -> Self:
        """Return it with another problem, other points or another day error, and the same S."""
        given: dict[str, Any] = {"problem": self.objective.problem, "points": self.objective.points}
        given |= {"scales": self.scales, "day_error": self.errors.day_error}
        return type(self)(**given | changes)

    def values(self, draws: xr.Dataset) -> Array:
        """By (draw, free parameter), chain after chain."""
        return np.column_stack([draws[name].values.ravel() for name in self.space.names])

    def rows(self, draws: xr.Dataset) -> Array:
        return self.space.rows(self.values(draws))

    def guess(self, like: xr.Dataset) -> Array | None:
        """Its draws that lie within these bounds, in the unit cube; None if they are too few."""
        units = self.space.units(self.values(thinned(like, MOST_GUESSES)))
        inside = units[((units > 0) & (units < 1)).all(axis=1)]
        return inside if len(inside) > 3 * self.objective.size else None

    def log_likelihood(self, units: Array) -> Array:
        """Return ln L for each row of the unit cube, with −∞ where a solve fails."""
        return self.errors.log_likelihood(self.objective.rough_predictions(units))

    def _first_guess(self, count: int, rng: np.random.Generator) -> tuple[Array | None, float]:
        """A model that cannot follow the culture gets less time: no verdict will rest on it."""
        objective, size = self.objective, self.objective.size
        predict = objective.rough_predictions
        units = noisy_fits(predict, size, self.errors, count, rng)
        missed = normalised_rmse(predict(units), objective.points, self.scales)
        culture = [miss for name, miss in missed.items() if not name.startswith("mct1")]
        follows = not culture or (np.max(culture, axis=0) < LARGEST_RMSE).any()
        return units if len(units) > 2 * size else None, 1 if follows else IMPATIENCE

    def sampler(
        self, seed: int, purpose: str, particles: int, draws: int, guess: Array | None = None
    ) -> Sampler:
        generators, size = partial(generator, seed, purpose), self.objective.size
        guesser = partial(self._first_guess, max(FITS * particles // 500, 6 * size))
        return Sampler(self.log_likelihood, size, generators, particles, draws, guess, guesser)

    def sample(self, seed: int, purpose: str = "posterior", *, runs: int, **budget: Any) -> Sample:
        """`budget` holds particles, draws and any guess."""
        return self.sampler(seed, purpose, **budget).sample(runs)

    def to_dataset(self, found: Sample, seed: int) -> xr.Dataset:
        """Its attribute `groups` says where ArviZ expects each variable in a file."""
        shape, names = found.units.shape[:2], self.errors.observables
        units = found.units.reshape(-1, self.objective.size)
        predicted = self.objective.rough_predictions(units)
        levels = self.errors.draw_errors(predicted, generator(seed, "noise levels"))
        tau, sigma, predicted = (part.reshape(*shape, -1) for part in (*levels, predicted))
        likelihoods = [run.log_likelihood for run in found.runs]
        values = self.space.values(units).reshape(*shape, -1)
        drawn = parameter_variables(self.space.model, DRAWS, self.space.names, values) | {
            "tau": labelled((*DRAWS, "quantity"), tau, "1", "error that a day's readings share"),
            "sigma": labelled((*DRAWS, "quantity"), sigma, "1", "scatter of the replicates"),
        }
        data = self.objective.to_dataset().drop_vars("sd").assign(drawn)
        data["predicted"] = labelled((*DRAWS, "point"), predicted, OWN_UNIT, "the model's value")
        data["replicate_label"] = self._cultures(data.sizes["replicate"])
        data["lp"] = labelled(DRAWS, likelihoods, "1", "log likelihood")
        groups = {
            "posterior": list(drawn),
            "predictions": ["predicted"],
            "sample_stats": ["lp"],
            "observed_data": ["observed", "replicates"],
        }
        coords = {
            "chain": labelled("chain", np.arange(shape[0]), "1", "independent run"),
            "draw": labelled("draw", np.arange(shape[1]), "1", "draw of a run"),
            "quantity": text("quantity", names, "measured observable"),
            "parameter": text("parameter", self.space.names, "free parameter"),
        }
        data = data.assign(self._prior() | _findings(found)).assign_coords(coords)
        return data.assign_attrs(fault=found.fault, groups=json.dumps(groups))

    def _cultures(self, width: int) -> Variable:
        rows = [point.cultures for point in self.objective.points]
        padded = [row + [""] * (width - len(row)) for row in rows]
        return text(("point", "replicate"), padded, "label of the replicate")

    def _prior(self) -> dict[str, Variable]:
        space, scales = self.space, [self.scales[name] for name in self.errors.observables]
        return {
            "lower_bound": labelled("parameter", space.lower, OWN_UNIT, "lower end of the prior"),
            "upper_bound": labelled("parameter", space.upper, OWN_UNIT, "upper end of the prior"),
            "log_uniform": labelled("parameter", space.log, "1", "uniform on a log scale"),
            "scale": labelled("quantity", scales, OWN_UNIT, "size of the observable, S"),
            "day_error": labelled((), self.errors.day_error, "1", "prior size of the day error"),
        }


def _findings(found: Sample) -> dict[str, Variable]:
    return {
        "log_evidence": labelled((), found.log_evidence, "1", "log evidence, mean of the runs"),
        "log_evidence_error": labelled((), found.error, "1", "its standard error"),
        "run_log_evidence": labelled("chain", found.log_evidences, "1", "each run's log evidence"),
        "r_hat": labelled("parameter", found.r_hat, "1", "R-hat: 1 if the runs agree"),
        "converged": labelled((), not found.fault, "1", "the runs settled, and agree"),
    }


def thinned(result: xr.Dataset, most: int) -> xr.Dataset:
    """Evenly spaced draws of all chains, along the one dimension `sample`."""
    total = result.sizes["chain"] * result.sizes["draw"]
    count = min(most, total)
    places = np.divmod(np.arange(count) * total // count, result.sizes["draw"])
    return result.isel(
        {dim: xr.Variable("sample", at) for dim, at in zip(DRAWS, places, strict=True)}
    )


def one_run(
    problem: Problem,
    points: Sequence[Point],
    number: int,
    *,
    seed: int,
    day_error: float,
    **budget: Any,
) -> xr.Dataset:
    """A run of the first attempt, for `sample_posterior` to take up."""
    run = (
        Posterior(problem, points, day_error=day_error)
        .sampler(seed, "posterior", **budget)
        .run(number)
    )
    dims = [("draw", "parameter"), "draw", (), (), (), ()]
    pairs = zip(asdict(run).items(), dims, strict=True)
    return xr.Dataset({k: labelled(d, v, "1", f"the run's {k}") for (k, v), d in pairs})


def sample_posterior(
    problem: Problem,
    points: Sequence[Point],
    *,
    seed: int,
    runs: int,
    day_error: float = DAY_ERROR,
    first: Sequence[xr.Dataset] = (),
    **budget: int,
) -> xr.Dataset:
    """`budget` holds particles and draws. The result is the same with the `first` runs given."""
    posterior = Posterior(problem, points, day_error=day_error)
    stored: Any = [[run[field.name].values[()] for field in fields(Run)] for run in first]
    sampler = posterior.sampler(seed, "posterior", budget["particles"], budget["draws"])
    return posterior.to_dataset(sampler.sample(runs, [Run(*run) for run in stored]), seed)
