"""Adaptive integration of the moment equations through an experiment."""

import math
from typing import Any

from mct1evo.model.parameters import RECORD, Array
from mct1evo.solvers.compiling import helper, kernel
from mct1evo.solvers.exact.moments import State, error_size, slope
from mct1evo.solvers.exact.steps import explicit_step, stiff_step

MAX_STEPS = 100_000  # between two stops, so that no solve can hang
AT_THRESHOLD = 1e-11  # in ln G
LOG_NOTHING = -1e4  # stands for ln 0: its exponential is exactly 0


@helper
def _log(value: float) -> float:
    return math.log(value) if value > 0.0 else LOG_NOTHING


@helper
def _advance(
    y: State, span: float, h: float, p: Any, tolerance: float
) -> tuple[State, float, bool]:
    """The state `span` days on, the next step to try, and whether it succeeded."""
    threshold = math.log(p.G_star) if p.G_star > 0.0 else -math.inf
    starved = y[1] < threshold
    k = slope(y, p, starved)
    # An explicit method that needs this many steps is held back by stiffness, not by accuracy.
    explicit_steps = 2.5 * tolerance**-0.2
    t = 0.0
    for count in range(MAX_STEPS):
        if t >= span:
            return y, h, True
        step = min(h, span - t)
        if not starved and k[1] < 0.0:
            if y[1] - threshold < AT_THRESHOLD:
                starved = True
                k = slope(y, p, starved)
            else:  # successive steps are Newton's method for the crossing of G*
                step = min(step, (threshold - y[1]) / k[1])
        if count < explicit_steps:
            new, new_k, error = explicit_step(y, k, step, p, starved)
        else:
            new, new_k, error = stiff_step(y, k, step, p, starved)
        size = error_size(error, new, p) / tolerance
        valid = size + abs(new_k[0]) + abs(new_k[2]) < math.inf and new[4] > 0.0
        factor = min(max(0.85 * size**-0.2, 0.2), 6.0) if valid else 0.2
        if not valid or size > 1.0:
            h = step * factor
        elif not starved and new[1] < threshold - AT_THRESHOLD:
            h = step * (y[1] - threshold) / (y[1] - new[1])
        else:
            h = step * factor if step == h else max(h, step * factor)
            t = span if step == span - t else t + step
            y, k = new, new_k
    return y, h, False


@helper
def _solve(p: Any, start: Array, changes: Array, days: Array, tolerance: float, out: Array) -> bool:
    width = p.y_H - p.y_L
    y = (_log(start[0]), _log(start[1]), start[2], (start[3] - p.y_L) / width, start[4] / width**2)
    t, h, done, changed = 0.0, 0.05, 0, 0
    while done < len(days):
        changing = changed < len(changes) and changes[changed, 0] < days[done]
        stop = changes[changed, 0] if changing else days[done]
        y, h, succeeded = _advance(y, stop - t, h, p, tolerance)
        if not succeeded:
            return False
        t = stop
        if changing:
            y = (y[0], _log(changes[changed, 1]), changes[changed, 2], y[3], y[4])
            h = 0.05
            changed += 1
        else:
            out[done, 0], out[done, 1] = math.exp(y[0]), math.exp(y[1])
            out[done, 2] = max(y[2], 0.0)
            out[done, 3], out[done, 4] = p.y_L + width * y[3], width**2 * y[4]
            done += 1
    return width > 0.0


@kernel
def solve_rows(
    rows: Array, start: Array, changes: Array, days: Array, tolerance: float, out: Array
) -> None:
    """Fill `out` by (row, day, observable), with NaN for a row that fails."""
    records = rows.view(RECORD)
    for row in range(len(rows)):
        if not _solve(records[row, 0], start, changes, days, tolerance, out[row]):
            out[row].fill(math.nan)
