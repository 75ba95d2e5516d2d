"""The damped Gauss-Newton step inside the unit cube, by an active-set method."""

import math

import numpy as np

from mct1evo.model.parameters import Array
from mct1evo.solvers.compiling import helper, kernel


@helper
def _solve_free(
    curvature: Array, gradient: Array, damping: float, free: Array, step: Array
) -> Array:
    """The best step with the other coordinates held where they are, by Gaussian elimination."""
    size, n = len(step), 0
    system, best, own = np.empty((size, size + 1)), np.empty(size), np.empty(size, np.intp)
    for i in range(size):
        own[n], best[i] = i, step[i]
        n += free[i]
    # The system is symmetric, so only its upper triangle is kept. Column n is the right side.
    for i in range(n):
        system[i, n] = -gradient[own[i]]
        for j in range(size):
            system[i, n] -= 0.0 if free[j] else curvature[own[i], j] * step[j]
        for j in range(i, n):
            system[i, j] = curvature[own[i], own[j]]
        system[i, i] += damping
    for k in range(n):
        for i in range(k + 1, n):
            factor = system[k, i] / system[k, k]
            for j in range(i, n + 1):
                system[i, j] -= factor * system[k, j]
    for i in range(n - 1, -1, -1):
        for j in range(i + 1, n):
            system[i, n] -= system[i, j] * best[own[j]]
        best[own[i]] = system[i, n] / system[i, i]
    return best


@helper
def _move_until_blocked(units: Array, step: Array, best: Array, free: Array) -> bool:
    """Move `step` towards `best`. A coordinate that meets a bound on the way is held there."""
    share, blocked = 1.0, -1
    for i in range(len(step)):
        end = units[i] + best[i]
        if free[i] and (end < 0.0 or end > 1.0):
            reach = ((end > 1.0) - units[i] - step[i]) / (best[i] - step[i])
            if reach < share:
                share, blocked = reach, i
    for i in range(len(step)):
        step[i] += share * (best[i] - step[i])
    if blocked >= 0:
        step[blocked] = (units[blocked] + best[blocked] > 1.0) - units[blocked]
        free[blocked] = False
    return blocked >= 0


@helper
def _release(
    curvature: Array, gradient: Array, damping: float, units: Array, step: Array, free: Array
) -> bool:
    """Free the held coordinate that pulls hardest into the cube, if one does."""
    strongest, chosen = 0.0, -1
    for i in range(len(step)):
        slope = gradient[i] + damping * step[i]
        for j in range(len(step)):
            slope += curvature[i, j] * step[j]
        pull = -slope if units[i] + step[i] < 0.5 else slope
        if not free[i] and pull > strongest:
            strongest, chosen = pull, i
    if chosen >= 0:
        free[chosen] = True
    return chosen >= 0


@kernel
def bounded_step(
    curvature: Array, gradient: Array, damping: float, units: Array, end: Array
) -> None:
    """Fill `end` with the point of the cube that minimises gᵀδ + ½ δᵀ(H + damping I)δ."""
    n = len(units)
    step, free = np.empty(n), np.empty(n, np.bool_)
    for i in range(n):
        step[i] = 0.0
        free[i] = units[i] > 0.0 if gradient[i] > 0.0 else units[i] < 1.0
    for _ in range(3 * n):
        best = _solve_free(curvature, gradient, damping, free, step)
        if _move_until_blocked(units, step, best, free):
            continue
        if not _release(curvature, gradient, damping, units, step, free):
            break
    for i in range(n):
        end[i] = min(max(units[i] + step[i], 0.0), 1.0) if abs(step[i]) < math.inf else units[i]
