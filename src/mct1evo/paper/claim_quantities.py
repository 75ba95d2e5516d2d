"""The quantities that the paper's claims are about, for draws from a posterior and its prior."""

from collections.abc import Callable, Mapping

import numpy as np
import xarray as xr

from mct1evo.inference.rmse import rmse_of
from mct1evo.inference.seeding import generator
from mct1evo.inference.space import Space
from mct1evo.model.equilibria import equilibrium
from mct1evo.model.experiments import experiments_from
from mct1evo.model.labels import labelled, text
from mct1evo.model.parameters import COLUMN, Array
from mct1evo.model.problem import Problem
from mct1evo.model.quantities import OBSERVABLES
from mct1evo.solvers.exact.solver import ExactSolver

DRAWS = 1000
LACTATE, MEAN, VARIANCE = map(list(OBSERVABLES).index, ("lactate", "mct1", "mct1_variance"))
MEANINGS = {
    "lactate_uptake": "fall of lactate from its peak to the last day, over that peak",
    "miss": "normalised RMSE of the median curve, for the worst observable",
    "still_to_rise": "y_H over mean MCT1 on the last day",
    "rate_ratio": "lambda_L over beta",
    "variance_by_fluctuation": "last day's MCT1 variance with beta doubled, over that without",
    "mean_by_signalling": "last day's mean MCT1 with lambda_L doubled, over that without",
    "overshoot": "equilibrium mean MCT1 on lactate beyond y_H, over y_H - y_L",
    "hedge": "fall of that overshoot with beta doubled, over y_H - y_L",
    "mean_by_medium": "least % gain of settled mean MCT1 by no glucose, or then twice the lactate",
    "variance_by_medium": "% gain of settled MCT1 variance by no glucose",
    "cells_on_lactate": "equilibrium cell number on lactate alone over that on glucose alone",
    "reversal": "mean MCT1 at the end of the rescue, over that on the day of the medium change",
    "threshold": "G_star, in mM",
}


class Culture:
    """A calibration's experiments, for rows of parameters."""

    def __init__(self, posterior: xr.Dataset) -> None:
        self.posterior, problem = posterior, Problem.of(posterior)
        self.space = Space(problem)
        self.experiments = experiments_from(problem.experiments, self.space.model)
        self.days = np.unique(posterior.day)

    def run(self, rows: Array, name: str = "deprivation") -> Array:
        return ExactSolver(tolerance=1e-6).attempt(rows, self.experiments[name], self.days)

    def highest(self, observable: str) -> float:
        return float(self.posterior.scale.sel(quantity=observable))


def _times(rows: Array, name: str, factor: float) -> Array:
    changed = rows.copy()
    changed[:, COLUMN[name]] *= factor
    return changed


def _settled(rows: Array, glucose: float, lactate: float) -> Array:
    """Cells, mean and variance, by row."""
    return equilibrium(rows, glucose, lactate).T


def of_the_course(culture: Culture, rows: Array) -> dict[str, Array]:
    p, last = _by_name(rows), (run := culture.run(rows))[:, -1]
    wilder, faster = (culture.run(_times(rows, name, 2))[:, -1] for name in ("beta", "lambda_L"))
    return {
        "lactate_uptake": 1 - last[:, LACTATE] / run[..., LACTATE].max(axis=1),
        "still_to_rise": p["y_H"] / last[:, MEAN],
        "rate_ratio": p["lambda_L"] / p["beta"],
        "variance_by_fluctuation": wilder[:, VARIANCE] / last[:, VARIANCE],
        "mean_by_signalling": faster[:, MEAN] / last[:, MEAN],
    }


def of_full(culture: Culture, rows: Array) -> dict[str, Array]:
    """The equilibria hold only for the paper's own equations."""
    run, points = culture.run(rows), culture.posterior
    columns = [list(OBSERVABLES).index(name) for name in points.observable.values]
    curves = run[:, np.searchsorted(culture.days, points.day), columns]
    missed = rmse_of(points, np.nanmedian(curves, axis=0))
    missed.pop("mct1_variance", None)  # estimates, not measurements
    p, (glucose, lactate) = _by_name(rows), map(culture.highest, ("glucose", "lactate"))
    wilder, width = _times(rows, "beta", 2), p["y_H"] - p["y_L"]
    starved, mixed = _settled(rows, 0, lactate), _settled(rows, glucose, lactate / 2)
    leaner = _settled(rows, 0, lactate / 2)
    return of_the_course(culture, rows) | {
        "miss": np.full(len(rows), np.max([*missed.values()])),
        "overshoot": (starved[1] - p["y_H"]) / width,
        "hedge": (starved[1] - _settled(wilder, 0, lactate)[1]) / width,
        "mean_by_medium": 100 * (np.minimum(leaner[1] / mixed[1], starved[1] / leaner[1]) - 1),
        "variance_by_medium": 100 * (leaner[2] / mixed[2] - 1),
        "cells_on_lactate": starved[0] / _settled(rows, glucose, 0)[0],
    }


def of_rescue(culture: Culture, rows: Array) -> dict[str, Array]:
    mean, changes = culture.run(rows, "rescue")[..., MEAN], culture.experiments["rescue"].steps
    at_change = np.searchsorted(culture.days, changes[0].day if changes else 0)
    return {"reversal": mean[:, -1] / mean[:, at_change], "threshold": _by_name(rows)["G_star"]}


def _by_name(rows: Array) -> dict[str, Array]:
    return {name: rows[:, column] for name, column in COLUMN.items()}


def of_the_explanation(culture: Culture, rows: Array) -> dict[str, Array]:
    """It speaks for the experiments that it was fitted to."""
    found = of_the_course(culture, rows) if "deprivation" in culture.experiments else {}
    return found | (of_rescue(culture, rows) if "rescue" in culture.experiments else {})


MEASURES: dict[str, Callable[[Culture, Array], dict[str, Array]]] = {
    "full": of_full,
    "rescue": of_rescue,
    "widened": of_the_explanation,
}


def claim_quantities(posteriors: Mapping[str, xr.Dataset], seed: int) -> xr.Dataset:
    """By (stage, draw), from any of the posteriors of MEASURES.

    The last, the explanation `full`, replaces what it can of the models as they are written.
    A posterior that has not converged gives NaN.
    """
    variables = {}
    for name, posterior in posteriors.items():
        culture, rng = Culture(posterior), generator(seed, "claims")
        values = np.column_stack([posterior[n].values.ravel() for n in culture.space.names])
        before = culture.space.rows_at(rng.random((DRAWS, values.shape[1])))
        after = culture.space.rows(rng.choice(values, DRAWS, replace=len(values) < DRAWS))
        with np.errstate(all="ignore"):  # a culture may die out
            prior, found = (MEASURES[name](culture, rows) for rows in (before, after))
        for key, draws in found.items():
            kept = draws if posterior.converged else np.full(DRAWS, np.nan)
            variables[key] = labelled(("stage", "draw"), [prior[key], kept], "1", MEANINGS[key])
    return xr.Dataset(variables, {"stage": text("stage", ["prior", "posterior"], "drawn from")})
