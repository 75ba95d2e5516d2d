"""The day on which mean MCT1 first reaches y_H."""

import warnings

import numpy as np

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
        excess = mean / rows[waiting][:, [COLUMN["y_H"]]] - 1 - BEYOND
        after = np.argmax(excess > 0, axis=1)
        low, high = (excess[np.arange(len(waiting)), index] for index in (after - 1, after))
        share = np.divide(high, high - low, out=np.zeros(len(waiting)), where=after > 0)
        found[waiting] = np.where(high > 0, days[after] - share * np.diff(days)[after - 1], np.nan)
        waiting, unsolved = waiting[high <= 0], unsolved + np.isnan(high).sum()
    if unsolved > MOST_UNSOLVED * len(rows):
        lost = (
            f"{unsolved / len(rows):.0%} of a model's draws cannot be solved up to day {horizon:g}"
        )
        warnings.warn(f"{lost}, and count as not reaching y_H", stacklevel=2)
    return found
