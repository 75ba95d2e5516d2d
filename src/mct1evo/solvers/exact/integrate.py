"""Integration of the moment equations through an experiment, for eight parameter sets at a time.

Each set has its own lane and its own steps. The loop over the lanes compiles to vector
instructions, so a Jacobian or an ensemble costs a fraction of as many single solves.
"""

import math
from typing import Any

import numpy as np

from mct1evo.model.parameters import RECORD, Array
from mct1evo.solvers.compiling import helper, kernel, pasted
from mct1evo.solvers.exact.control import Run, after_step, next_step
from mct1evo.solvers.exact.moments import State, slope
from mct1evo.solvers.exact.steps import explicit_step, stiff_step

MAX_STEPS = 100_000  # between two stops, so that no solve can hang
FIRST_STEP = 0.05
LOG_NOTHING = -1e4  # stands for ln 0: its exponential is exactly 0

# Where each field of the runs starts in one flat array, which the compiler can vectorise over.
LANES = 8
Y, K, LEFT, H, MARGIN, SIZE = (LANES * offset for offset in (0, 5, 10, 11, 12, 13))


@helper
def _state_at(lanes: Array, i: int) -> State:
    return (
        lanes[i],
        lanes[i + LANES],
        lanes[i + 2 * LANES],
        lanes[i + 3 * LANES],
        lanes[i + 4 * LANES],
    )


@helper
def _put_state(lanes: Array, i: int, state: State) -> None:
    lanes[i], lanes[i + LANES], lanes[i + 2 * LANES], lanes[i + 3 * LANES], lanes[i + 4 * LANES] = (
        state
    )


@helper
def _run_at(lanes: Array, lane: int) -> Run:
    y, k = _state_at(lanes, Y + lane), _state_at(lanes, K + lane)
    return Run(y, k, lanes[LEFT + lane], lanes[H + lane], lanes[MARGIN + lane])


@helper
def _put_run(lanes: Array, lane: int, run: Run) -> None:
    _put_state(lanes, Y + lane, run.y)
    _put_state(lanes, K + lane, run.k)
    lanes[LEFT + lane], lanes[H + lane], lanes[MARGIN + lane] = run.left, run.h, run.margin


@helper  # pasted in, its loop is not vectorised
def _explicit_steps(lanes: Array, sets: Any, tolerance: float) -> None:
    for lane in range(len(sets)):
        run, p = _run_at(lanes, lane), sets[lane]
        step, starved = next_step(run)
        result = explicit_step(run.y, run.k, step, p, starved)
        _put_run(lanes, lane, after_step(run, step, starved, result, p, tolerance))


@pasted
def _stiff_steps(lanes: Array, sets: Any, tolerance: float) -> None:
    for lane in range(len(sets)):
        run, p = _run_at(lanes, lane), sets[lane]
        if run.left > 0.0:
            step, starved = next_step(run)
            result = stiff_step(run.y, run.k, step, p, starved)
            _put_run(lanes, lane, after_step(run, step, starved, result, p, tolerance))


@pasted
def _advance(lanes: Array, sets: Any, span: float, tolerance: float) -> None:
    """Move every lane `span` days on. One that does not get there is NaN from then on."""
    for lane in range(len(sets)):
        lanes[LEFT + lane] = span if lanes[Y + lane] < math.inf else 0.0
    # An explicit method that needs this many steps is held back by stiffness, not by accuracy.
    explicit_steps = 4.0 * tolerance**-0.2
    for count in range(MAX_STEPS):
        unfinished = False
        for lane in range(len(sets)):
            unfinished |= lanes[LEFT + lane] > 0.0
        if not unfinished:
            return
        if count < explicit_steps:
            _explicit_steps(lanes, sets, tolerance)
        else:
            _stiff_steps(lanes, sets, tolerance)
    for lane in range(len(sets)):
        if lanes[LEFT + lane] > 0.0:
            lanes[Y + lane] = math.nan


@helper
def _log(value: float) -> float:
    return math.log(value) if value > 0.0 else LOG_NOTHING


@pasted
def _fresh_medium(lanes: Array, sets: Any, glucose: float, lactate: float) -> None:
    for lane in range(len(sets)):
        log_cells, _, _, mean, variance = _state_at(lanes, Y + lane)
        y, p = (log_cells, _log(glucose), lactate, mean, variance), sets[lane]
        starved = glucose < p.G_star
        margin = -1.0 if starved else y[1] - math.log(p.G_star) if p.G_star > 0.0 else 1e300
        _put_run(lanes, lane, Run(y, slope(y, p, starved), 0.0, FIRST_STEP, margin))


@helper
def _report(y: State, p: Any, out: Array) -> None:
    width = p.y_H - p.y_L
    out[0], out[1], out[2] = math.exp(y[0]), math.exp(y[1]), max(y[2], 0.0)
    out[3], out[4] = p.y_L + width * y[3], width**2 * y[4]


@pasted
def _solve(
    sets: Any, start: Array, changes: Array, days: Array, tolerance: float, out: Array
) -> None:
    lanes = np.empty(SIZE)
    for lane in range(len(sets)):
        low, width = sets[lane].y_L, sets[lane].y_H - sets[lane].y_L
        y = (_log(start[0]), 0.0, 0.0, (start[3] - low) / width, start[4] / width**2)
        _put_state(lanes, Y + lane, y)
    t, done = 0.0, 0
    for change in range(-1, len(changes)):
        medium = changes[change, 1:] if change >= 0 else start[1:]
        _fresh_medium(lanes, sets, medium[0], medium[1])
        end = changes[change + 1, 0] if change + 1 < len(changes) else math.inf
        while done < len(days):
            stop = min(days[done], end)
            _advance(lanes, sets, stop - t, tolerance)
            t = stop
            if days[done] > end:
                break
            for lane in range(len(out)):
                _report(_state_at(lanes, Y + lane), sets[lane], out[lane, done])
            done += 1


@kernel
def solve_rows(
    rows: Array, start: Array, changes: Array, days: Array, tolerance: float, out: Array
) -> None:
    """Fill `out` by (row, day, observable), with NaN for a row that fails."""
    records, sets = rows.reshape(-1).view(RECORD), np.empty(LANES, RECORD)
    for first in range(0, len(rows), LANES):
        count = min(LANES, len(rows) - first)
        for lane in range(LANES):  # a vector that is not full repeats its last set
            sets[lane] = records[first + min(lane, count - 1)]
        _solve(
            sets[: LANES if count > 1 else 1],
            start,
            changes,
            days,
            tolerance,
            out[first : first + count],
        )
    for row in range(len(rows)):
        if len(days) and not out[row, -1, 0] < math.inf:
            out[row].fill(math.nan)
