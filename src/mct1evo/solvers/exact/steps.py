"""One step of each method. Both return the new state, its slope and an estimate of the error."""

from typing import Any

import numpy as np

from mct1evo.model.parameters import Array
from mct1evo.solvers.compiling import helper
from mct1evo.solvers.exact.moments import State, slope

ZERO = (0.0, 0.0, 0.0, 0.0, 0.0)
EXTRAPOLATIONS = 5


@helper
def _add(y: State, h: float, k: State) -> State:
    # Tuples stay in registers, where arrays would be allocated.
    return y[0] + h * k[0], y[1] + h * k[1], y[2] + h * k[2], y[3] + h * k[3], y[4] + h * k[4]


@helper
def explicit_step(y: State, k1: State, h: float, p: Any, starved: bool) -> tuple[State, ...]:
    """The 5(4) pair of Dormand and Prince (1980)."""
    k2 = slope(_add(y, h / 5, k1), p, starved)
    k3 = slope(_add(_add(y, h * 3 / 40, k1), h * 9 / 40, k2), p, starved)
    at = _add(_add(_add(y, h * 44 / 45, k1), h * -56 / 15, k2), h * 32 / 9, k3)
    k4 = slope(at, p, starved)
    at = _add(_add(y, h * 19372 / 6561, k1), h * -25360 / 2187, k2)
    k5 = slope(_add(_add(at, h * 64448 / 6561, k3), h * -212 / 729, k4), p, starved)
    at = _add(_add(_add(y, h * 9017 / 3168, k1), h * -355 / 33, k2), h * 46732 / 5247, k3)
    k6 = slope(_add(_add(at, h * 49 / 176, k4), h * -5103 / 18656, k5), p, starved)
    at = _add(_add(_add(y, h * 35 / 384, k1), h * 500 / 1113, k3), h * 125 / 192, k4)
    new = _add(_add(at, h * -2187 / 6784, k5), h * 11 / 84, k6)
    k7 = slope(new, p, starved)
    error = _add(_add(_add(ZERO, h * 71 / 57600, k1), h * -71 / 16695, k3), h * 71 / 1920, k4)
    error = _add(_add(_add(error, h * -17253 / 339200, k5), h * 22 / 525, k6), h * -1 / 40, k7)
    return new, k7, error


@helper
def _state(values: Array) -> State:
    return values[0], values[1], values[2], values[3], values[4]


@helper
def _jacobian(y: State, k: State, p: Any, starved: bool) -> Array:
    jacobian, direction = np.empty((5, 5)), np.empty(5)
    for j in range(5):
        for i in range(5):
            direction[i] = i == j
        nudge = 1e-7 * (abs(y[j]) + (1e-14 if j == 2 else 1e-3))
        nudged = slope(_add(y, nudge, _state(direction)), p, starved)
        for i in range(5):
            jacobian[i, j] = (nudged[i] - k[i]) / nudge
    return jacobian


@helper
def _invert(matrix: Array) -> None:
    """In place, without pivoting: a bad pivot fails the step, and a shorter one has none."""
    for k in range(5):
        pivot, matrix[k, k] = matrix[k, k], 1.0
        for j in range(5):
            matrix[k, j] /= pivot
        for i in range(5):
            if i != k:
                factor, matrix[i, k] = matrix[i, k], 0.0
                for j in range(5):
                    matrix[i, j] -= factor * matrix[k, j]


@helper
def stiff_step(y: State, k1: State, h: float, p: Any, starved: bool) -> tuple[State, ...]:
    """Linearly implicit Euler, extrapolated to order 5. It tolerates an inexact Jacobian."""
    jacobian = _jacobian(y, k1, p, starved)
    inverse, changes = np.empty((5, 5)), np.empty((EXTRAPOLATIONS, 5))
    for row in range(EXTRAPOLATIONS):
        part = h / (row + 1)
        for i in range(5):
            changes[row, i] = 0.0
            for j in range(5):
                inverse[i, j] = (i == j) - part * jacobian[i, j]
        _invert(inverse)
        for substep in range(row + 1):
            k = slope(_add(y, 1.0, _state(changes[row])), p, starved) if substep else k1
            for i in range(5):
                for j in range(5):
                    changes[row, i] += part * inverse[i, j] * k[j]
        for lower in range(row - 1, -1, -1):  # Neville's scheme, leaving the best value in row 0
            weight = (lower + 1) / (row - lower)
            for i in range(5):
                finer = changes[lower + 1, i]
                changes[lower, i] = finer + (finer - changes[lower, i]) * weight
    best = _state(changes[0])
    new = _add(y, 1.0, best)
    return new, slope(new, p, starved), _add(best, -1.0, _state(changes[1]))
