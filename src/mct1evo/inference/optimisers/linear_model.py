"""The residuals as a linear function near a point, and the step that this suggests.

Compiled, since on arrays this small NumPy's overhead would cost as much as the solves.
"""

import math

import numpy as np

from mct1evo.inference.optimisers.bounded_step import bounded_step
from mct1evo.model.parameters import Array
from mct1evo.solvers.compiling import helper, kernel

NUDGE = 1e-6


@helper
def _nudge(unit: float) -> float:
    """It points into the cube."""
    return -NUDGE if unit > 0.5 else NUDGE


@kernel
def fill_nudged(units: Array, nudged: Array) -> None:
    """The point itself, and then a row with a nudge in each coordinate."""
    for row in range(len(nudged)):
        for i in range(len(units)):
            nudged[row, i] = units[i] + (_nudge(units[i]) if row == i + 1 else 0.0)


@kernel
def linearise(units: Array, nudged: Array, slopes: Array, curvature: Array) -> None:
    """From the nudged rows' residuals, fill the Jacobian J by (parameter, point), and J Jᵀ."""
    for i in range(len(units)):
        for k in range(slopes.shape[1]):
            slope = (nudged[i + 1, k] - nudged[0, k]) / _nudge(units[i])
            slopes[i, k] = slope if abs(slope) < math.inf else 0.0
        for j in range(i + 1):
            total = 0.0
            for k in range(slopes.shape[1]):
                total += slopes[i, k] * slopes[j, k]
            curvature[i, j] = curvature[j, i] = total


@helper
def _carried(residuals: Array, slopes: Array, start: Array, end: Array) -> Array:
    """The residuals at `end`, by the linear model, from those at `start`."""
    carried = np.empty(len(residuals))
    for k in range(len(residuals)):
        carried[k] = residuals[k]
        for i in range(len(start)):
            carried[k] += slopes[i, k] * (end[i] - start[i])
    return carried


@kernel
def propose(
    slopes: Array,
    curvature: Array,
    damping: float,
    units: Array,
    known: Array,
    residuals: Array,
    end: Array,
) -> float:
    """Fill `end` with the step's end from `units`, and give the R to expect there.

    The linear model is made to pass through the `residuals` at the point `known`.
    """
    here, gradient = _carried(residuals, slopes, known, units), np.empty(len(units))
    for i in range(len(units)):
        gradient[i] = 0.0
        for k in range(len(here)):
            gradient[i] += slopes[i, k] * here[k]
    bounded_step(curvature, gradient, damping, units, end)
    expected = 0.0
    for residual in _carried(here, slopes, units, end):
        expected += 0.5 * residual * residual
    return expected
