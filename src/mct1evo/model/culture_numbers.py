"""What labs report of a culture, from its course. Feeds and passages are counted out."""

import math

import numpy as np

from mct1evo.model.parameters import Array

# The meaning and the unit of each, and the observables that must have been measured for it.
NUMBERS = {
    "doubling_time": ("Doubling time while the cells grow", "h", ("cells",)),
    "glucose_used": ("Glucose used, while it lasts", "mM/(cell day)", ("cells", "glucose")),
    "lactate_made": ("Lactate made, while it rises", "mM/(cell day)", ("cells", "lactate")),
    "lactate_yield": ("Lactate for each glucose", "1", ("glucose", "lactate")),
    "glucose_runs_out": ("Glucose runs out on day", "day", ("glucose",)),
    "lactate_taken_up": ("Lactate taken up again", "mM", ("lactate",)),
}
GROWN = 0.8  # the share of all its doublings at which a culture's growth counts as over
SPENT = 0.05  # of the highest glucose so far
LEAST_GLUCOSE = 0.5  # mM; a medium with less has none to speak of
JUMP = 1e-5  # days, within which a change is an event's


def culture_numbers(days: Array, cells: Array, glucose: Array, lactate: Array) -> Array:
    """By (number, draw), from courses by (draw, day). NaN where a number has no meaning."""
    spans = np.diff(days)

    def gained(values: Array) -> Array:
        return np.cumsum(
            np.diff(values, prepend=values[:, :1]) * np.append(0, spans > JUMP), axis=1
        )

    def first_day(excess: Array) -> Array:
        """On which it rises through 0; NaN if it never does."""
        after, rows = np.argmax(excess > 0, axis=1), np.arange(len(excess))
        high, low = excess[rows, after], excess[rows, after - 1]
        return np.where(after > 0, days[after] - high / (high - low) * spans[after - 1], np.nan)

    def on(when: Array, values: Array) -> Array:
        return np.array([np.interp(day, days, row) for day, row in zip(when, values, strict=True)])

    with np.errstate(all="ignore"):
        doublings = gained(np.log(cells)) / math.log(2)
        grown = GROWN * doublings.max(axis=1)
        doubling = np.where(grown > 0.2, 24 * first_day(doublings - grown[:, None]) / grown, np.nan)
        highest = np.maximum.accumulate(glucose, axis=1)
        runs_out = first_day(np.where(highest > LEAST_GLUCOSE, SPENT * highest - glucose, -1))
        until = np.where(highest[:, -1] > LEAST_GLUCOSE, np.fmin(runs_out, days[-1]), np.nan)
        cell_days = np.cumsum((cells[:, 1:] + cells[:, :-1]) / 2 * spans, axis=1)
        work, used, net = np.pad(cell_days, ((0, 0), (1, 0))), -gained(glucose), gained(lactate)
        # Cells that turn to their lactate while glucose lasts would cancel what they have made.
        peak = np.where(net.max(axis=1) > 0, np.minimum(until, days[net.argmax(axis=1)]), until)
        use = on(until, used) / on(until, work)
        making, each = (on(peak, net) / on(peak, per) for per in (work, used))
        taken_up = (np.maximum.accumulate(net, axis=1) - net).max(axis=1)
        return np.array([doubling, use, making, each, runs_out, taken_up])
