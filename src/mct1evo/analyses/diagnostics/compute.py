"""Is a fit good, and is it the optimum?"""

from collections.abc import Mapping
from typing import Any

import numpy as np
import xarray as xr

from mct1evo.inference.misfit import reasons, short_search, solved_exactly
from mct1evo.inference.objective import Objective
from mct1evo.inference.optimisers.local import minimise
from mct1evo.inference.repeats import repeats
from mct1evo.inference.seeding import generator
from mct1evo.model.labels import labelled, text
from mct1evo.model.parameters import Array

SAME_OPTIMUM = 1e-3  # relative difference in R
TRIALS, ENOUGH = 400, 20  # repeats at most, and how many with so large an R end them early


def diagnose(fits: Mapping[str, xr.Dataset], noise: Mapping[str, Any], seed: int) -> xr.Dataset:
    """`point` runs through the points of one calibration after another."""
    parts = [_diagnose(fit, noise, seed) for fit in fits.values()]
    points = xr.concat([part for part, _ in parts], "point")
    points["point_calibration"] = text(
        "point", np.repeat(list(fits), [fit.sizes["point"] for fit in fits.values()]), "calibration"
    )
    summary = xr.concat([part for _, part in parts], "calibration", join="outer")
    return points.merge(summary).assign_coords(
        calibration=text("calibration", list(fits), "calibration")
    )


def _diagnose(
    fit: xr.Dataset, noise: Mapping[str, Any], seed: int
) -> tuple[xr.Dataset, xr.Dataset]:
    best, scores = float(fit.R), np.sort(fit.start_R.values)
    share = 0.5 * fit.residual.values**2 / (best or 1)
    points = fit[["observed", "sd", "predicted", "residual"]].assign(
        share=labelled("point", share, "1", "the point's share of R")
    )
    sides = zip(fit.parameter.values, fit.on_bound.values, strict=True)
    on_bounds = ", ".join(f"{name} ({side})" for name, side in sides if side)
    reaching = np.sum(scores <= best + SAME_OPTIMUM * (best + 1))
    objective, rng = solved_exactly(fit), generator(seed, "diagnosis")
    optimum = objective.optimum(fit)
    chance = chance_refitted(objective, optimum, noise, rng)
    rest = _without(objective, int(share.argmax()), optimum, rng)
    variables = {
        "R": fit.R.variable,
        "ranked_R": labelled("rank", scores, "1", "R of the starts, best first"),
        "starts": labelled((), len(scores), "1", "number of starts"),
        "starts_at_optimum": labelled((), reaching, "1", "starts within 0.1% of the best R"),
        "p_value": labelled((), chance, "1", "chance of so large an R in a refitted repeat"),
        "R_without_worst": labelled((), rest, "1", "lowest R without the point that adds most"),
        "reason": text((), " ".join(reasons(fit, seed)), "why the fit is bad, if the bounds are"),
        "on_bounds": text((), on_bounds, "parameters on a bound"),
    }
    rank = labelled("rank", np.arange(1, len(scores) + 1), "1", "rank of the start")
    return points.drop_attrs(deep=False), xr.Dataset(variables, {"rank": rank})


def chance_refitted(
    objective: Objective, optimum: Array, noise: Mapping[str, Any], rng: np.random.Generator
) -> float:
    """That a repeat, simulated from the fit and fitted in its turn, has so large an R.

    The trials stop early as in Besag and Clifford (1991), and a refit once it is below that R.
    """
    # Among exact fits, rounding alone would say which R is the larger.
    observed, points = objective.scores(optimum[None])[0] - SAME_OPTIMUM, objective.points
    truth = objective.predictions(objective.space.rows_at(optimum[None]))[0]
    floors = np.array([noise["absolute_floor"].get(point.observable, 0) for point in points])
    least_sd, worse = np.maximum(floors, noise["relative_floor"] * truth), 0
    for trial, (error, sd) in enumerate(zip(*repeats(points, TRIALS, rng, least_sd), strict=True)):
        repeat = objective.with_target(truth + error)
        repeat.sd = sd
        worse += (
            0.5 * np.sum((error / sd) ** 2) >= observed
            and minimise(repeat, optimum, 0.1).score >= observed
            and short_search(repeat, optimum, rng, 2).score >= observed
        )
        if worse == ENOUGH:
            return worse / (trial + 1)
    return (worse + 1) / (TRIALS + 1)


def _without(objective: Objective, index: int, optimum: Array, rng: np.random.Generator) -> float:
    rest = objective.points[:index] + objective.points[index + 1 :]
    return short_search(Objective(objective.problem, rest), optimum, rng, 16).score if rest else 0
