"""One step of each method, for any number n of states.

A run's table holds its state from the field y on, and then further blocks of n fields. A step reads
the state and its slope, and fills in the new state, its slope and an estimate of the error.
"""

from typing import Any

import numpy as np

from mct1evo.model.expressions import TRACE
from mct1evo.solvers.compilable import inlined
from mct1evo.solvers.lanes import call

SLOPE, NEW, NEW_SLOPE, ERROR, FIRST_STAGE = range(1, 6)  # the blocks
# Rodas5P (Steinebach, 2023): the rows of two strictly lower triangles, laid end to end.
GAMMA, STAGES = 0.21193756319429014, 8
_LAST = [-7.502846399306121, 2.561846144803919, -11.627539656261098, -0.18268767659942256,
         0.030198172008377946]  # fmt: skip
INTO_STATE = np.array([
    3.0,
    2.849394379747939, 0.45842242204463923,
    -6.954028509809101, 2.489845061869568, -10.358996098473584,
    2.8029986275628964, 0.5072464736228206, -0.3988312541770524, -0.04721187230404641,
    *_LAST,
    *_LAST, 1.0,
    *_LAST, 1.0, 1.0,
])  # fmt: skip
INTO_SLOPE = GAMMA * np.array([
    -14.155112264123755,
    -17.97296035885952, -2.859693295451294,
    147.12150275711716, -1.41221402718213, 71.68940251302358,
    165.43517024871676, -0.4592823456491126, 42.90938336958603, -5.961986721573306,
    24.854864614690072, -3.0009227002832186, 47.4931110020768, 5.5814197821558125,
    -0.6610691825249471,
    30.91273214028599, -3.1208243349937974, 77.79954646070892, 34.28646028294783,
    -19.097331116725623, -28.087943162872662,
    37.80277123390563, -3.2571969029072276, 112.26918849496327, 66.9347231244047,
    -40.06618937091002, -54.66780262877968, -9.48861652309627,
])  # fmt: skip
MATRIX = FIRST_STAGE + STAGES  # the first of n blocks, one for each column

Shape = tuple[int, int, int, int]  # y, n, the field of α_L, and the address of the slope's code


@inlined
def explicit_step(t: Any, h: float, shape: Shape) -> None:
    """The 5(4) pair of Dormand and Prince (1980)."""
    y, n, _, slope = shape
    k1, new, k7, k2 = y + SLOPE * n, y + NEW * n, y + NEW_SLOPE * n, y + FIRST_STAGE * n
    k3, k4, k5, k6 = k2 + n, k2 + 2 * n, k2 + 3 * n, k2 + 4 * n
    for i in range(n):
        t[new + i] = t[y + i] + h * (1 / 5) * t[k1 + i]
    call(slope, t, new, k2)
    for i in range(n):
        t[new + i] = t[y + i] + h * (3 / 40 * t[k1 + i] + 9 / 40 * t[k2 + i])
    call(slope, t, new, k3)
    for i in range(n):
        t[new + i] = t[y + i] + h * (44 / 45 * t[k1 + i] - 56 / 15 * t[k2 + i] + 32 / 9 * t[k3 + i])
    call(slope, t, new, k4)
    for i in range(n):
        k = 19372 / 6561 * t[k1 + i] - 25360 / 2187 * t[k2 + i] + 64448 / 6561 * t[k3 + i]
        t[new + i] = t[y + i] + h * (k - 212 / 729 * t[k4 + i])
    call(slope, t, new, k5)
    for i in range(n):
        k = 9017 / 3168 * t[k1 + i] - 355 / 33 * t[k2 + i] + 46732 / 5247 * t[k3 + i]
        t[new + i] = t[y + i] + h * (k + 49 / 176 * t[k4 + i] - 5103 / 18656 * t[k5 + i])
    call(slope, t, new, k6)
    for i in range(n):
        k = 35 / 384 * t[k1 + i] + 500 / 1113 * t[k3 + i] + 125 / 192 * t[k4 + i]
        t[new + i] = t[y + i] + h * (k - 2187 / 6784 * t[k5 + i] + 11 / 84 * t[k6 + i])
    call(slope, t, new, k7)
    for i in range(n):
        k = 71 / 57600 * t[k1 + i] - 71 / 16695 * t[k3 + i] + 71 / 1920 * t[k4 + i]
        k = k - 17253 / 339200 * t[k5 + i] + 22 / 525 * t[k6 + i] - 1 / 40 * t[k7 + i]
        t[y + ERROR * n + i] = h * k


@inlined
def _linearise(t: Any, h: float, shape: Shape) -> None:
    """Put I − h J in the matrix, with the Jacobian J from differences."""
    y, n, alpha_l, slope = shape
    new = y + NEW * n
    for i in range(n):
        t[new + i] = t[y + i]
    for j in range(n):
        column = y + (MATRIX + j) * n
        nudge = 3e-8 * (abs(t[y + j]) + (1e-3 * TRACE * t[alpha_l] if j == 2 else 0.0 * h + 1e-3))
        t[new + j] = t[y + j] + nudge
        call(slope, t, new, column)
        t[new + j], factor = t[y + j], h / nudge
        for i in range(n):
            t[column + i] = factor * (t[y + SLOPE * n + i] - t[column + i])
        t[column + j] = t[column + j] + 1.0


@inlined
def _invert(t: Any, matrix: int, n: int) -> None:
    """In place, without pivoting: a bad pivot fails the step, and a shorter one has none."""
    for k in range(n):
        line = matrix + k * n
        scale, t[line + k] = 1.0 / t[line + k], 1.0
        for j in range(n):
            t[line + j] = scale * t[line + j]
        for other in range(matrix, matrix + n * n, n):
            if other != line:
                factor, t[other + k] = t[other + k], 0.0
                for j in range(n):
                    t[other + j] = t[other + j] - factor * t[line + j]


@inlined
def _multiply(t: Any, matrix: int, vector: int, out: int, n: int) -> None:
    for i in range(n):
        total = t[vector] * t[matrix + i]
        for j in range(1, n):
            total = total + t[vector + j] * t[matrix + j * n + i]
        t[out + i] = total


@inlined
def stiff_step(t: Any, h: float, shape: Shape) -> None:
    """A Rosenbrock method of order 5. Its last stage is its error."""
    y, n, _, slope = shape
    new, k, error = y + NEW * n, y + NEW_SLOPE * n, y + ERROR * n
    stages, matrix, h = y + FIRST_STAGE * n, y + MATRIX * n, GAMMA * h
    _linearise(t, h, shape)
    _invert(t, matrix, n)
    for i in range(n):
        t[k + i] = h * t[y + SLOPE * n + i]
    _multiply(t, matrix, k, stages, n)
    for known in range(1, STAGES):
        entry = known * (known - 1) // 2
        for i in range(n):
            at, carried = t[y + i], 0.0 * h
            for j in range(known):
                at = at + INTO_STATE[entry + j] * t[stages + j * n + i]
                carried = carried + INTO_SLOPE[entry + j] * t[stages + j * n + i]
            t[new + i], t[error + i] = at, carried
        call(slope, t, new, k)
        for i in range(n):
            t[k + i] = t[error + i] + h * t[k + i]
        _multiply(t, matrix, k, stages + known * n, n)
    for i in range(n):
        t[error + i] = t[stages + (STAGES - 1) * n + i]
        t[new + i] = t[new + i] + t[error + i]
    call(slope, t, new, k)
