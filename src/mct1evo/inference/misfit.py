"""Why a fit is bad, where the search box is the cause."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np
import xarray as xr

from mct1evo.inference.objective import Objective
from mct1evo.inference.optimisers.interface import Optimum, best_of
from mct1evo.inference.optimisers.multistart import multistart
from mct1evo.inference.seeding import generator
from mct1evo.model.labels import variant_in
from mct1evo.model.parameters import Array
from mct1evo.model.quantities import OBSERVABLES
from mct1evo.model.variants import variant_of

MISSED = 3  # sd
WIDER = 1e4  # the factor by which a bound is moved, to see whether it holds the fit back
TOLERANCE = 1e-3
MOST_POINTS = 12  # that are tried alone, the worst first
# Their bounds depend on the vessel or on the cell line's speed.
WIDENED = ("gamma_G", "gamma_L", "d", "kappa_G", "kappa_L", "eta_L")


def reasons(fit: xr.Dataset, seed: int) -> list[str]:
    """None for a fit within its errors, nor for one that only the model's form keeps from it."""
    if float(abs(fit.residual).max()) < MISSED or variant_of(variant_in(fit)).beyond_gaussian:
        return []
    objective = solved_exactly(fit)
    optimum, rng = objective.optimum(fit), generator(seed, "misfit")
    return [*_out_of_reach(objective, optimum, rng), *_held_back(objective, optimum, rng)]


def solved_exactly(fit: xr.Dataset) -> Objective:
    """Whatever solver the fit used: a diagnosis takes thousands of solves."""
    stated = Objective.from_dataset(fit)
    return Objective(stated.problem.solved_exactly(), stated.points)


def short_search(
    objective: Objective, guess: Array, rng: np.random.Generator, starts: int
) -> Optimum:
    return best_of(
        multistart(objective, rng, starts=starts, hops=0, guesses=[guess], tolerance=TOLERANCE)
    )


def _out_of_reach(objective: Objective, optimum: Array, rng: np.random.Generator) -> Iterator[str]:
    """Points that are missed even when each is the only one to fit."""
    misses, found = np.abs(objective.residuals(optimum[None])[0]), []
    for index in np.argsort(-misses)[: min(MOST_POINTS, np.sum(misses >= MISSED))]:
        point = objective.points[index]
        # A miss must be large in itself too, whatever the replicates say.
        alone = Objective(objective.problem, [replace(point, sd=max(point.sd, 0.02 * point.mean))])
        closest = short_search(alone, optimum, rng, 6)
        if closest.score > MISSED**2 / 2:
            value = point.mean - alone.residuals(closest.units[None]).item() * alone.sd.item()
            found.append(
                f"{OBSERVABLES[point.observable].meaning} on day {point.day:g} of "
                f"{point.experiment} is {point.mean:.3g}, and the closest is {value:.3g}"
            )
    if found:
        yield f"No parameters within the bounds reach these data: {'; '.join(found)}."


def _held_back(objective: Objective, optimum: Array, rng: np.random.Generator) -> Iterator[str]:
    """Whether most of the misfit goes once the bounds are wider."""
    bounds, names = objective.problem.bounds, objective.space.names
    wider = Objective(replace(objective.problem, bounds=_wider(objective)), objective.points)
    guess = wider.space.units(objective.space.values(optimum))
    freed, score = short_search(wider, guess, rng, 16), float(objective.scores(optimum[None])[0])
    if not freed.score < 0.5 * score - MISSED**2 / 2:
        return
    outside = [
        f"{name} = {value:.2g} (bounds {bounds[name][0]:.3g} to {bounds[name][1]:.3g})"
        for name, value in zip(names, wider.space.values(freed.units), strict=True)
        if not bounds[name][0] / 1.01 <= value <= 1.01 * bounds[name][1]
    ]
    if outside:
        yield (
            f"No parameters within the bounds can reach these data as others do: R is {score:.4g}, "
            f"but {freed.score:.3g} with {', '.join(outside)}. Check the units, set "
            "scale_bounds: true if it is off, or widen these bounds."
        )
    else:
        yield f"The search missed an R of {freed.score:.3g} in the bounds: raise fitting.starts."


def _wider(objective: Objective) -> dict[str, list[float]]:
    bounds = {name: list(pair) for name, pair in objective.problem.bounds.items()}
    for name in {*WIDENED} & {*bounds}:
        factor = 10 if name.startswith("gamma") else WIDER
        bounds[name] = [bounds[name][0] / factor, bounds[name][1] * factor]
    start = max(experiment.on_day_0["mct1"] for experiment in objective.experiments.values())
    top = max([start, *(p.mean for p in objective.points if p.observable == "mct1")])
    if {"y_L", "y_H"} <= {*bounds} and start > 0:
        (_, low), (high, highest) = bounds["y_L"], bounds["y_H"]
        # On a linear scale a wider range would hide the optimum, so one that is off is moved.
        if not (low / 3 < start < high and top < highest):
            bounds |= {"y_L": [0, start], "y_H": [1.01 * start, 5 * top]}
    return bounds
