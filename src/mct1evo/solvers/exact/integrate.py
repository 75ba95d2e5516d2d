"""Integration of the moment equations through an experiment, for any number of parameter sets.

Each lane holds the run of one set, and takes the next from a queue when that ends. A run that turns
stiff goes back into the queue, for a sweep with the implicit method. So the lanes stay full of like
work, and what a run does depends on that run alone.
"""

import math
from typing import Any

import numpy as np

from mct1evo.model.experiments import ADD, KEEP, MEDIUM, SCALE, UNCERTAIN, WHEN
from mct1evo.model.parameters import Array
from mct1evo.solvers.compiling import helper, kernel
from mct1evo.solvers.exact.control import (
    CHANGES,
    DAY,
    DAYS_LEFT,
    FIRST_PARAMETER,
    IDEAL,
    MARGIN,
    REPORTS,
    ROW,
    START_MEAN,
    START_VARIANCE,
    STARVED,
    STEPS,
    H,
    advance,
)
from mct1evo.solvers.exact.steps import MATRIX, SLOPE
from mct1evo.solvers.lanes import FEW_LANES, LANES, as_narrow_table, as_table, call, call_once

MAX_STEPS = 100_000  # between two stops, so that no solve can hang
FIRST_STEP = 0.05
LOG_NOTHING = -1e4  # stands for ln 0: its exponential is exactly 0
# A system is an array: the field of the first state, the number of states, the fields of three
# parameters, and the addresses of its code.
Y, COUNT, ALPHA_G, ALPHA_L, G_STAR, WIDE_SLOPE, NARROW_SLOPE, SEED, REFRESH, READ = range(10)

# Rows, changes, days, the output, the runs as they are at the first reports, the system, and room
# for a state.
Task = tuple[Array, Array, Array, Array, Array, Any, Array]


@helper
def _log(value: float) -> float:
    return math.log(value) if value > 0.0 else LOG_NOTHING


@helper
def _begin(run: Array, index: int, row: Array, seeding: Array, system: Any) -> None:
    """The medium comes with the first change, on day 0."""
    for field in range(len(run)):
        run[field] = 0.0
    for i in range(len(row)):
        run[FIRST_PARAMETER + i] = row[i]
    run[ROW], run[system[Y]] = index, _log(seeding[0])
    run[START_MEAN], run[START_VARIANCE] = seeding[3], seeding[4]
    if seeding[UNCERTAIN] >= 0.0:
        run[START_MEAN] = row[int(seeding[UNCERTAIN])]
        run[START_VARIANCE] = (run[START_MEAN] * row[int(seeding[UNCERTAIN + 1])]) ** 2
    call_once(system[SEED], run, seeding, run[system[Y] + 3 :])


@helper
def _change(run: Array, row: Array, change: Array, system: Any) -> None:
    y, alpha_g, g_star = system[Y], system[ALPHA_G], system[G_STAR]
    glucose, lactate = run[alpha_g] * math.exp(run[y + 1]), max(run[y + 2], 0.0)
    glucose = (change[MEDIUM] if change[MEDIUM] >= 0.0 else glucose) + change[ADD]
    lactate = (change[MEDIUM + 1] if change[MEDIUM + 1] >= 0.0 else lactate) + change[ADD + 1]
    for i in range(len(row)):
        source = change[SCALE + len(row) + i]
        factor = change[SCALE + i] if source < 0.0 else row[int(source)]
        run[FIRST_PARAMETER + i] = row[i] if row[i] == math.inf else row[i] * factor
    run[y] += math.log(change[KEEP])
    run[y + 1], run[y + 2] = _log(glucose / run[alpha_g]), lactate
    run[H], run[IDEAL], run[MARGIN] = FIRST_STEP, 0.0, 1e300
    run[STARVED] = 1.0 if glucose < run[g_star] else -1.0
    if 0.0 < run[g_star] < math.inf:
        run[MARGIN] = abs(run[y + 1] - math.log(run[g_star] / run[alpha_g]))


@helper
def _stop(run: Array, task: Task) -> bool:
    """Do what is due today, and set the next stop if there is one. True if anything changed."""
    rows, changes, days, out, kept, system, room = task
    index, reports, made = int(run[ROW]), int(run[REPORTS]), int(run[CHANGES])
    while reports < len(days):
        change_day = changes[made, WHEN] if made < len(changes) else math.inf
        if made and days[reports] <= run[DAY]:
            call_once(system[READ], run, room, out[index, reports])
            if reports < kept.shape[1]:
                _copy(run, kept[index, reports], kept.shape[2])
            reports += 1
        elif change_day <= run[DAY]:
            _change(run, rows[index], changes[made], system)
            if made and changes[made, MEDIUM] >= 0.0:
                call_once(system[REFRESH], run, room, room)
                for i in range(3, system[COUNT]):
                    run[system[Y] + i] = room[i - 3]
            made += 1
        else:
            day = min(days[reports], change_day)
            run[DAYS_LEFT], run[DAY], run[STEPS] = day - run[DAY], day, 0.0
            break
    changed = made > run[CHANGES]
    run[REPORTS], run[CHANGES] = reports, made
    return changed


@helper
def _copy(source: Array, target: Array, fields: int) -> None:
    for field in range(fields):
        target[field] = source[field]


@helper
def _sweep(queue: Array, stiff: bool, lanes: Array, task: Task, tolerance: float) -> int:
    """Take the runs on with one method. Those that need the other are left at the queue's head."""
    _, _, days, out, _, system, _ = task
    y, n, fields = system[Y], system[COUNT], queue.shape[1]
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
                arrived = run[DAYS_LEFT] <= 0.0
                fresh = arrived and _stop(run, task)
                changed |= fresh
                if stiff and not arrived:
                    out[int(run[ROW]), -1, 0] = math.nan
                elif run[REPORTS] < len(days):
                    if arrived and not (stiff and fresh):
                        continue
                    _copy(run, queue[parked], fields)
                    parked += 1
            if taken < len(queue):
                _copy(queue[taken], run, fields)
                taken, busy, changed = taken + 1, busy | 1 << lane, True
            else:
                _copy(queue[0], run, fields)  # any sound run will do for an idle lane
                run[DAYS_LEFT], busy = 0.0, busy & ~(1 << lane)
        if not busy:
            return parked
        few = busy < 2**FEW_LANES
        shape = y, n, system[ALPHA_L], system[NARROW_SLOPE if few else WIDE_SLOPE]
        if changed:  # the other runs get the very slopes that they had
            call(shape[3], as_table(lanes), y, y + SLOPE * n)
        if few:
            halted = advance(as_narrow_table(lanes), busy, stiff, most, tolerance, shape)
        else:
            halted = advance(as_table(lanes), busy, stiff, most, tolerance, shape)


@kernel
def solve_rows(
    rows: Array,
    seeding: Array,
    changes: Array,
    days: Array,
    system: Any,
    tolerance: float,
    resumed: Array,
    out: Array,
    kept: Array,
) -> None:
    """Fill `out` by (row, day, state), with NaN for a row that fails.

    `kept` gets the runs on as many first days as it has room for, by (row, day, field). One day's
    can be `resumed` in place of a start on day 0; a negative ROW marks one that never got there.
    """
    y, n = system[Y], system[COUNT]
    lanes, queue = np.empty((y + (MATRIX + n) * n, LANES)), np.empty((len(rows) + 1, y + n))
    task = (rows, changes, days, out, kept, system, queue[len(rows)])
    waiting, stiff = 0, False
    for index in range(len(rows)):
        run = queue[waiting]
        if len(resumed):
            _copy(resumed[index], run, y + n)
            run[REPORTS] = 0.0
        else:
            _begin(run, index, rows[index], seeding, system)
        if run[ROW] < 0.0:
            out[index, -1, 0] = math.nan
        else:
            _stop(run, task)
            waiting += run[REPORTS] < len(days)
    while waiting:
        waiting, stiff = _sweep(queue[:waiting], stiff, lanes, task, tolerance), not stiff
    for index in range(len(rows)):
        if len(days) and not out[index, -1, 0] + out[index, -1, 4] < math.inf:
            out[index].fill(math.nan)
