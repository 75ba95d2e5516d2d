"""Integration of the moment equations through an experiment, for any number of parameter sets.

Each lane holds the run of one set, and takes the next from a queue when that ends. A run that turns
stiff goes back into the queue, for a sweep with the implicit method. So the lanes stay full of like
work, and what a run does depends on that run alone.
"""

import math

import numpy as np

from mct1evo.model.experiments import ADD, KEEP, MEDIUM, SCALE, SOURCE, WHEN
from mct1evo.model.parameters import COLUMN, Array
from mct1evo.solvers.compiling import helper, kernel
from mct1evo.solvers.exact.control import (
    CHANGES,
    DAY,
    FIELDS,
    IDEAL,
    LEFT,
    MARGIN,
    REPORTS,
    ROW,
    STEPS,
    H,
    Y,
    advance,
    renew_slopes,
)
from mct1evo.solvers.exact.lanes import FEW_LANES, LANES, as_narrow_table, as_table
from mct1evo.solvers.exact.steps import WORKSPACE

MAX_STEPS = 100_000  # between two stops, so that no solve can hang
FIRST_STEP = 0.05
LOG_NOTHING = -1e4  # stands for ln 0: its exponential is exactly 0
ALPHA_G, G_STAR, Y_L, Y_H = (COLUMN[name] for name in ("alpha_G", "G_star", "y_L", "y_H"))

Task = tuple[Array, Array, Array, Array]  # rows, changes, days, and the output


@helper
def _log(value: float) -> float:
    return math.log(value) if value > 0.0 else LOG_NOTHING


@helper
def _begin(run: Array, index: int, row: Array, start: Array) -> None:
    """The medium and the parameters come with the first change, on day 0."""
    for field in range(FIELDS):
        run[field] = 0.0
    width = row[Y_H] - row[Y_L]
    run[ROW], run[Y] = index, _log(start[0])
    run[Y + 3], run[Y + 4] = (start[3] - row[Y_L]) / width, start[4] / (width * width)


@helper
def _change(run: Array, row: Array, change: Array) -> None:
    glucose, lactate = run[ALPHA_G] * math.exp(run[Y + 1]), max(run[Y + 2], 0.0)
    glucose = (change[MEDIUM] if change[MEDIUM] >= 0.0 else glucose) + change[ADD]
    lactate = (change[MEDIUM + 1] if change[MEDIUM + 1] >= 0.0 else lactate) + change[ADD + 1]
    for i in range(Y):
        factor = change[SCALE + i] if change[SOURCE + i] < 0.0 else row[int(change[SOURCE + i])]
        run[i] = row[i] if row[i] == math.inf else row[i] * factor
    run[Y] += math.log(change[KEEP])
    run[Y + 1], run[Y + 2] = _log(glucose / run[ALPHA_G]), lactate
    run[H], run[IDEAL] = FIRST_STEP, 0.0
    if glucose < run[G_STAR]:
        run[MARGIN] = -1.0
    else:
        run[MARGIN] = math.log(glucose / run[G_STAR]) if run[G_STAR] > 0.0 else 1e300


@helper
def _report(run: Array, row: Array, out: Array) -> None:
    width = row[Y_H] - row[Y_L]
    out[0], out[1] = math.exp(run[Y]), run[ALPHA_G] * math.exp(run[Y + 1])
    out[2], out[3] = max(run[Y + 2], 0.0), row[Y_L] + width * run[Y + 3]
    out[4] = width * width * run[Y + 4]


@helper
def _stop(run: Array, task: Task) -> bool:
    """Do what is due today, and set the next stop if there is one. True if anything changed."""
    rows, changes, days, out = task
    index, reports, made = int(run[ROW]), int(run[REPORTS]), int(run[CHANGES])
    while reports < len(days):
        change_day = changes[made, WHEN] if made < len(changes) else math.inf
        if made and days[reports] <= run[DAY]:
            _report(run, rows[index], out[index, reports])
            reports += 1
        elif change_day <= run[DAY]:
            _change(run, rows[index], changes[made])
            made += 1
        else:
            day = min(days[reports], change_day)
            run[LEFT], run[DAY], run[STEPS] = day - run[DAY], day, 0.0
            break
    changed = made > run[CHANGES]
    run[REPORTS], run[CHANGES] = reports, made
    return changed


@helper
def _copy(source: Array, target: Array) -> None:
    for field in range(FIELDS):
        target[field] = source[field]


@helper
def _sweep(queue: Array, stiff: bool, lanes: Array, task: Task, tolerance: float) -> int:
    """Take the runs on with one method. Those that need the other are left at the queue's head."""
    runs, workspace, (_, _, days, out) = as_table(lanes), lanes[FIELDS:], task
    # An explicit method that needs this many steps is held back by stiffness, not by accuracy.
    most = MAX_STEPS if stiff else 4.0 * tolerance**-0.2
    taken, parked, busy, halted = 0, 0, 0, 2**LANES - 1
    while True:
        changed = False
        for lane in range(LANES):
            if not halted >> lane & 1:
                continue
            run = lanes[:, lane]
            if busy >> lane & 1:
                arrived = run[LEFT] <= 0.0
                fresh = arrived and _stop(run, task)
                changed |= fresh
                if stiff and not arrived:
                    out[int(run[ROW]), -1, 0] = math.nan
                elif run[REPORTS] < len(days):
                    if arrived and not (stiff and fresh):
                        continue
                    _copy(run, queue[parked])
                    parked += 1
            if taken < len(queue):
                _copy(queue[taken], run)
                taken, busy, changed = taken + 1, busy | 1 << lane, True
            else:
                _copy(queue[0], run)  # any sound run will do for an idle lane
                run[LEFT], busy = 0.0, busy & ~(1 << lane)
        if not busy:
            return parked
        if changed:
            renew_slopes(runs)
        if busy < 2**FEW_LANES:
            narrow = as_narrow_table(lanes), as_narrow_table(workspace)
            halted = advance(narrow[0], busy, stiff, most, tolerance, narrow[1])
        else:
            halted = advance(runs, busy, stiff, most, tolerance, as_table(workspace))


@kernel
def solve_rows(
    rows: Array, start: Array, changes: Array, days: Array, tolerance: float, out: Array
) -> None:
    """Fill `out` by (row, day, state), with NaN for a row that fails."""
    task, queue = (rows, changes, days, out), np.empty((len(rows), FIELDS))
    lanes = np.empty((FIELDS + WORKSPACE, LANES))
    for index in range(len(rows)):
        _begin(queue[index], index, rows[index], start)
        _stop(queue[index], task)
    waiting, stiff = len(rows) if len(days) and days[-1] > 0.0 else 0, False
    while waiting:
        waiting, stiff = _sweep(queue[:waiting], stiff, lanes, task, tolerance), not stiff
    for index in range(len(rows)):
        if len(days) and not out[index, -1, 0] < math.inf:
            out[index].fill(math.nan)
