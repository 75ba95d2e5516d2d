"""The choice of each step's length, for one parameter set.

A step of length 0 changes nothing but the slope. That restarts a run at the crossing of G*, and
keeps a finished run idle while its neighbours in a vector go on.
"""

import math
from typing import Any, NamedTuple

from mct1evo.model.elementary import exp, log
from mct1evo.solvers.compiling import helper
from mct1evo.solvers.exact.moments import State, error_size

AT_THRESHOLD = 1e-11  # in ln G


class Run(NamedTuple):
    y: State
    k: State  # the slope at y
    left: float  # days to the next stop
    h: float  # the length to try next
    margin: float  # ln G − ln G*, or −1 once the cells are starved


@helper
def next_step(run: Run) -> tuple[float, bool]:
    """Its length, and whether the cells are starved during it."""
    falling = (run.margin >= 0.0) & (run.k[1] < 0.0)
    crossing = falling & (run.margin < AT_THRESHOLD)
    # Successive steps are Newton's method for the crossing.
    reach = -run.margin / run.k[1] if falling else math.inf
    return 0.0 if crossing else min(run.h, run.left, reach), crossing | (run.margin < 0.0)


@helper
def after_step(
    run: Run,
    step: float,
    starved: bool,
    result: tuple[State, State, State],
    p: Any,
    tolerance: float,
) -> Run:
    """The run with the step taken, or where it was with a shorter step to try."""
    y, k, error = result
    size = error_size(error, y, p) / tolerance
    valid = (size + abs(k[0]) + abs(k[2]) < math.inf) & (y[4] > 0.0)
    factor = min(max(0.85 * exp(-0.2 * log(size + 1e-9)), 0.2), 6.0) if valid else 0.2
    accurate = valid & (size <= 1.0)
    margin = run.margin + (y[1] - run.y[1])
    overshot = accurate & (not starved) & (margin < -AT_THRESHOLD)
    h = step * (run.margin / (run.margin - margin) if overshot else factor)
    taken = accurate & (not overshot)
    return Run(
        y if taken else run.y,
        k if taken else run.k,
        run.left - step if taken else run.left,
        max(h, run.h) if taken & (step < run.h) else h,
        (-1.0 if starved else max(margin, 0.0)) if taken else run.margin,
    )
