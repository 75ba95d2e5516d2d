"""The steps of the runs in the lanes, each with a length of its own.

A step of length 0 changes nothing but the slope. That restarts a run at the crossing of G*, and
keeps an empty lane idle while its neighbours go on.
"""

import math
from typing import Any

from mct1evo.solvers import elementary  # noqa: F401 (exp and log for lanes)
from mct1evo.solvers.compilable import inlined, where
from mct1evo.solvers.compiling import called
from mct1evo.solvers.exact.steps import (
    ERROR,
    NEW,
    NEW_SLOPE,
    SLOPE,
    Shape,
    explicit_step,
    stiff_step,
)
from mct1evo.solvers.lanes import as_bits

AT_THRESHOLD = 1e-11  # in ln G
SHORTEST = 1e-50  # days; a run whose steps shrink below this has failed

# The first fields of a run. Its parameters follow, as they are after any scaling, and its state.
STARVED, START_MEAN, START_VARIANCE = range(3)  # the first is 1 while G < G*, and otherwise −1
DAYS_LEFT = 3  # to the next stop
H = 4  # the length to try next
IDEAL = 5  # the length that would have been right for the last step that was taken
MARGIN = 6  # how far ln G is from ln G*
STEPS = 7  # tried since the last stop
ROW, DAY, REPORTS, CHANGES, FIRST_PARAMETER = range(8, 13)  # DAY is that of the next stop
NAMED_FIELDS = ["starved", "_start_mean", "_start_variance"] + [""] * (FIRST_PARAMETER - 3)


@inlined
def _next_step(runs: Any, shape: Shape) -> float:
    """Its length. A run that is at G* goes over to the other side."""
    y, n, _, _ = shape
    margin, approach = runs[MARGIN], runs[STARVED] * runs[y + SLOPE * n + 1]
    crossing = (approach > 0.0) & (margin < AT_THRESHOLD) & (runs[DAYS_LEFT] > 0.0)
    runs[STARVED] = where(crossing, -runs[STARVED], runs[STARVED])
    # Successive steps are Newton's method for the crossing.
    reach = where(approach > 0.0, margin / approach, math.inf)
    return where(crossing, 0.0, min(min(runs[H], runs[DAYS_LEFT]), reach))


@inlined
def _squared_error(runs: Any, shape: Shape) -> float:
    """The sum of squares of a step's error, each part against what matters for it."""
    y, n, alpha_l, _ = shape
    new, error = y + NEW * n, y + ERROR * n
    spent = max(-runs[new + 1], 0.0)  # the less glucose, the less its logarithm matters
    a = runs[error] / (1.0 + 0.01 * abs(runs[new]))
    b = runs[error + 1] / (1.0 + spent * spent * spent)
    c = runs[error + 2] / (abs(runs[new + 2]) + 0.01 * runs[alpha_l])
    d = runs[error + 3] / (abs(runs[new + 3]) + 0.1)
    e = runs[error + 4] / runs[new + 4]
    total = a * a + b * b + c * c + d * d + e * e
    for i in range(5, n):
        part = runs[error + i] / (abs(runs[new + i]) + 0.01)
        total = total + part * part
    return total


@inlined
def _after_step(runs: Any, step: float, shape: Shape, tolerance: float) -> None:
    """Take the step, or stay with a shorter one to try."""
    y, n, _, _ = shape
    new, k = y + NEW * n, y + NEW_SLOPE * n
    size = _squared_error(runs, shape) * tolerance**-2
    valid = (size + abs(runs[k]) + abs(runs[k + 2]) < math.inf) & (runs[new + 4] > 0.0)
    accurate, cut_short = valid & (size <= 1.0), step < runs[H]
    factor = min(max(0.85 * math.exp(-0.1 * math.log(size + 1e-18)), 0.2), 6.0)
    # As glucose runs out, each step must be shorter than the last. Following that trend
    # (Gustafsson's rule) spares a failed step after each good one.
    ideal, telling = step * factor, accurate & ~cut_short
    factor = factor * where(telling, min(max(ideal / runs[IDEAL], 0.3), 1.0), 1.0)
    runs[IDEAL] = where(telling, ideal, runs[IDEAL])
    before = runs[MARGIN]
    margin = before - runs[STARVED] * (runs[new + 1] - runs[y + 1])
    overshot = accurate & (margin < -AT_THRESHOLD)
    back = max(before / (before - margin), 1e-3)
    h = step * where(overshot, back, where(valid, factor, 0.2))
    taken = accurate & ~overshot
    for i in range(2 * n):  # the state, and its slope
        runs[y + i] = where(taken, runs[new + i], runs[y + i])
    runs[DAYS_LEFT] = runs[DAYS_LEFT] - where(taken, step, 0.0)
    runs[H] = where(taken & cut_short, max(h, runs[H]), h)
    runs[MARGIN] = where(taken, max(margin, 0.0), before)
    runs[STEPS] = runs[STEPS] + 1.0


@called
def advance(runs: Any, busy: int, stiff: bool, most: float, tolerance: float, shape: Shape) -> int:
    """Step until some `busy` lanes are at a stop or give up. Both sets of lanes are bits."""
    while True:
        step = _next_step(runs, shape)
        if not stiff:
            explicit_step(runs, step, shape)
        else:
            stiff_step(runs, step, shape)
        _after_step(runs, step, shape, tolerance)
        halted = (runs[DAYS_LEFT] <= 0.0) | (runs[STEPS] >= most) | (runs[H] < SHORTEST)
        if busy & as_bits(halted):
            return busy & as_bits(halted)
