"""The steps of the runs in the lanes, each with a length of its own.

A step of length 0 changes nothing but the slope. That restarts a run at the crossing of G*, and
keeps an empty lane idle while its neighbours go on.
"""

import math
from typing import Any

from mct1evo.model.compilable import inlined, where
from mct1evo.model.quantities import PARAMETERS
from mct1evo.solvers.compiling import called
from mct1evo.solvers.exact.lanes import as_bits
from mct1evo.solvers.exact.moments import State, slope, squared_error
from mct1evo.solvers.exact.steps import explicit_step, put_state, state_at, stiff_step

AT_THRESHOLD = 1e-11  # in ln G
SHORTEST = 1e-50  # days; a run whose steps shrink below this has failed

# The fields of a run. Its parameters come first, as they are after any scaling.
Y = len(PARAMETERS)  # the state
K = Y + 5  # the slope there
LEFT = K + 5  # days to the next stop
H = LEFT + 1  # the length to try next
IDEAL = H + 1  # the length that would have been right for the last step that was taken
MARGIN = IDEAL + 1  # ln G − ln G*, or −1 once the cells are starved
STEPS = MARGIN + 1  # tried since the last stop
ROW, DAY, REPORTS, CHANGES, FIELDS = range(STEPS + 1, STEPS + 6)  # DAY is that of the next stop


@inlined
def _next_step(runs: Any) -> tuple[float, bool]:
    """Its length, and whether the cells are starved during it."""
    margin, fall = runs[MARGIN], -runs[K + 1]
    falling = (margin >= 0.0) & (fall > 0.0)
    crossing = falling & (margin < AT_THRESHOLD)
    # Successive steps are Newton's method for the crossing.
    reach = where(falling, margin / fall, math.inf)
    return where(crossing, 0.0, min(min(runs[H], runs[LEFT]), reach)), crossing | (margin < 0.0)


@inlined
def _after_step(
    runs: Any, step: float, starved: bool, result: tuple[State, ...], tolerance: float
) -> None:
    """Take the step, or stay with a shorter one to try."""
    y, k, error = result
    size = squared_error(error, y, runs) * tolerance**-2
    valid = (size + abs(k[0]) + abs(k[2]) < math.inf) & (y[4] > 0.0)
    accurate, cut_short = valid & (size <= 1.0), step < runs[H]
    factor = min(max(0.85 * math.exp(-0.1 * math.log(size + 1e-18)), 0.2), 6.0)
    # As glucose runs out, each step must be shorter than the last. Following that trend
    # (Gustafsson's rule) spares a failed step after each good one.
    ideal, telling = step * factor, accurate & ~cut_short
    factor = factor * where(telling, min(max(ideal / runs[IDEAL], 0.3), 1.0), 1.0)
    runs[IDEAL] = where(telling, ideal, runs[IDEAL])
    before = runs[MARGIN]
    margin = before + (y[1] - runs[Y + 1])
    overshot = accurate & ~starved & (margin < -AT_THRESHOLD)
    h = step * where(overshot, before / (before - margin), where(valid, factor, 0.2))
    taken = accurate & ~overshot
    for i in range(5):
        runs[Y + i] = where(taken, y[i], runs[Y + i])
        runs[K + i] = where(taken, k[i], runs[K + i])
    runs[LEFT] = runs[LEFT] - where(taken, step, 0.0)
    runs[H] = where(taken & cut_short, max(h, runs[H]), h)
    runs[MARGIN] = where(taken, where(starved, -1.0, max(margin, 0.0)), before)
    runs[STEPS] = runs[STEPS] + 1.0


@called
def advance(runs: Any, busy: int, stiff: bool, most: float, tolerance: float, work: Any) -> int:
    """Step until some `busy` lanes are at a stop or give up. Both sets of lanes are bits."""
    while True:
        step, starved = _next_step(runs)
        y, k = state_at(runs, Y), state_at(runs, K)
        if not stiff:
            result = explicit_step(y, k, step, runs, starved)
        else:
            result = stiff_step(y, k, step, runs, starved, work)
        _after_step(runs, step, starved, result, tolerance)
        halted = (runs[LEFT] <= 0.0) | (runs[STEPS] >= most) | (runs[H] < SHORTEST)
        if busy & as_bits(halted):
            return busy & as_bits(halted)


@inlined
def renew_slopes(runs: Any) -> None:
    """After a change. The other runs get the very slopes that they had."""
    put_state(runs, K, slope(state_at(runs, Y), runs, runs[MARGIN] < 0.0))
