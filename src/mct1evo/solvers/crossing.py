"""The day on which mean MCT1 first reaches y_H."""

import warnings

import numpy as np
from numpy.polynomial.polynomial import polyval, polyvander

from mct1evo.model.experiments import Experiment
from mct1evo.model.parameters import COLUMN, Array
from mct1evo.model.quantities import OBSERVABLES
from mct1evo.solvers.interface import Solver

MOST_UNSOLVED = 0.01  # the share of the rows that passes without a warning
# Without signalling the mean only tends to y_H. The solver's error must not carry it across.
BEYOND = 1e-5


def crossing_days(solver: Solver, rows: Array, experiment: Experiment, horizon: float) -> Array:
    """Return a day for each row of parameters, or NaN if there is none up to `horizon`."""
    days = np.append(0, np.geomspace(min(0.5, horizon / 10), horizon, 200))
    found, waiting, unsolved = np.full(len(rows), np.nan), np.arange(len(rows)), 0
    # In stages: long after its crossing, a level on a bent scale leaves the range of numbers.
    for count in (100, 150, len(days)):
        if not len(waiting):
            break
        runs = solver.attempt(rows[waiting], experiment, days[:count])
        mean = runs[..., list(OBSERVABLES).index("mct1")]
        excess = mean / rows[waiting][:, [COLUMN["y_H"]]] - 1
        most = excess.max(axis=1)
        found[waiting[most > BEYOND]] = _first_zeros(days[:count], excess[most > BEYOND])
        waiting, unsolved = waiting[most <= BEYOND], unsolved + np.isnan(most).sum()
    if unsolved > MOST_UNSOLVED * len(rows):
        lost = (
            f"{unsolved / len(rows):.0%} of a model's draws cannot be solved up to day {horizon:g}"
        )
        warnings.warn(f"{lost}, and count as not reaching y_H", stacklevel=2)
    return found


def _first_zeros(days: Array, values: Array) -> Array:
    """Of the cubic through the four days around each row's first rise above 0."""
    after = np.argmax(values > 0, axis=1)
    before = np.maximum(after - 1, 0)
    around = np.clip(after - 2, 0, len(days) - 4)[:, None] + np.arange(4)
    own = np.arange(len(values))
    powers = polyvander(days[around] - days[after, None], 3)
    factors = np.linalg.solve(powers, values[own[:, None], around, None])[..., 0].T
    rise = values[own, after] - values[own, before]
    run = np.divide(days[after] - days[before], rise, out=np.zeros(len(own)), where=after > 0)
    zeros = days[after]
    for _ in range(4):  # the chord method
        cubic = polyval(zeros - days[after], factors, tensor=False)
        zeros = np.clip(zeros - cubic * run, days[before], days[after])
    return zeros
