"""Parameter sets that show the uncertainty of a fit, and their simulations."""

from collections.abc import Mapping
from statistics import NormalDist

import numpy as np
import xarray as xr

from mct1evo.model.intervals import bandwidth, central_interval
from mct1evo.model.labels import parameter_variables
from mct1evo.model.parameters import Array
from mct1evo.solvers.interface import Solver
from mct1evo.solvers.trajectories import Experiments, dense_days, run_all

Draws = dict[str, Array]


def independent_draws(refits: Mapping[str, Array], size: int, rng: np.random.Generator) -> Draws:
    """The paper's way: each parameter on its own, from its density cut to its 95% interval."""
    return {name: _from_density(values, size, rng) for name, values in refits.items()}


def _from_density(values: Array, size: int, rng: np.random.Generator) -> Array:
    (lower, upper), width = central_interval(values), bandwidth(values)
    if not lower < upper:
        return np.full(size, lower)
    kept = np.empty(0)
    while len(kept) < size:
        draws = rng.choice(values, size) + width * rng.standard_normal(size)
        kept = np.append(kept, draws[(lower <= draws) & (draws <= upper)])
    return kept[:size]


def table_draws(
    table: Mapping[str, Mapping[str, float]], size: int, rng: np.random.Generator
) -> Draws:
    """Where only a table is known: a normal with its mean and sd, cut to its interval."""
    draws = {}
    for name, row in table.items():
        normal = NormalDist(row["mean"], row["sd"])
        shares = rng.uniform(normal.cdf(row["lower"]), normal.cdf(row["upper"]), size)
        draws[name] = np.array([normal.inv_cdf(share) for share in shares])
    return draws


def ensemble(
    solver: Solver,
    draws: Draws,
    fixed: Mapping[str, float],
    experiments: Experiments,
    last_day: float,
) -> xr.Dataset:
    values = np.column_stack(list(draws.values()))
    sets = ({**fixed, **dict(zip(draws, row, strict=True))} for row in values)
    model = next(iter(experiments.values())).model
    rows = np.array([model.row(parameters) for parameters in sets])
    runs = run_all(solver, rows, experiments, dense_days(experiments, last_day))
    return runs.assign(parameter_variables(model, "member", draws, values))
