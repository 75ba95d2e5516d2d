"""The same scheme for rates of any shape in x, and for cells that differ in their response.

Each point passes on its cells at its own rates. The medium and the further states follow their
rates' means over the cells.
"""

import math

import numpy as np

from mct1evo.model.parameters import Array
from mct1evo.solvers.compiling import helper, kernel
from mct1evo.solvers.grid.scheme import near_ends, step_culture
from mct1evo.solvers.grid.terms import MEDIUM, Terms
from mct1evo.solvers.lanes import call_once


@helper
def _describe(x: Array, cells: Array, culture: Array) -> None:
    total = first = second = users = 0.0
    for layer in cells:
        for i in range(len(x)):
            total, first = total + layer[i], first + x[i] * layer[i]
            second += x[i] * x[i] * layer[i]
            users += max(x[i] * (2.0 - x[i]), 0.0) * layer[i]
    culture[0], culture[1], culture[3] = total, first / total, users / total
    culture[2] = second / total - culture[1] ** 2


@kernel
def advance(
    terms: Terms,
    parameters: Array,
    x: Array,
    responses: Array,
    cells: Array,
    culture: Array,
    dx: float,
    dt: float,
    steps: int,
    negligible: float,
) -> tuple[bool, float]:
    """As `scheme.advance`, with `cells` by (response, point)."""
    last, at_ends, new = len(x) - 2, 0.0, np.empty(len(x))
    shared, place, slopes = np.empty(terms.outputs), np.empty(2), np.empty(len(culture) - MEDIUM)
    rates = np.empty(3 + len(slopes))
    for _ in range(steps):
        _describe(x, cells, culture)
        if not culture[0] < math.inf:
            break
        call_once(terms.shared, parameters, culture, shared)
        slopes.fill(0.0)
        near, least = 0.0, negligible * culture[0]
        for layer in range(len(cells)):
            old, place[1] = cells[layer], responses[layer]
            new.fill(0.0)
            for i in range(1, last + 1):
                if old[i] < least:
                    continue
                place[0] = x[i]
                call_once(terms.at_point, shared, place, rates)
                rightward = dt / dx * (rates[2] / dx + max(rates[1], 0.0)) if i < last else 0.0
                leftward = dt / dx * (rates[2] / dx + max(-rates[1], 0.0)) if i > 1 else 0.0
                kept = 1.0 - rightward - leftward + dt * rates[0]
                if kept < 0 or rates[2] < 0:
                    return False, at_ends
                new[i - 1] += leftward * old[i]
                new[i] += kept * old[i]
                new[i + 1] += rightward * old[i]
                for k in range(len(slopes)):
                    slopes[k] += rates[3 + k] * old[i]
            for i in range(len(x)):
                old[i] = new[i]
            near += near_ends(new)
        at_ends = max(at_ends, near / culture[0])
        step_culture(culture, slopes, dt / culture[0])
    return True, at_ends
