"""One step of each method. Both return the new state, its slope and an estimate of the error."""

from typing import Any

import numpy as np

from mct1evo.model.compilable import inlined
from mct1evo.model.rates import TRACE
from mct1evo.solvers.exact.moments import State, slope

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
# The stiff step's workspace holds a matrix by columns, and then the stages.
FIRST_STAGE, WORKSPACE = 25, 25 + 5 * STAGES


@inlined
def _add(y: State, h: float, k: State) -> State:
    # Tuples stay in registers, where arrays would be allocated.
    return y[0] + h * k[0], y[1] + h * k[1], y[2] + h * k[2], y[3] + h * k[3], y[4] + h * k[4]


@inlined
def _times(h: float, k: State) -> State:
    return h * k[0], h * k[1], h * k[2], h * k[3], h * k[4]


@inlined
def state_at(table: Any, i: int) -> State:
    return table[i], table[i + 1], table[i + 2], table[i + 3], table[i + 4]


@inlined
def put_state(table: Any, i: int, state: State) -> None:
    table[i], table[i + 1], table[i + 2], table[i + 3], table[i + 4] = state


@inlined
def explicit_step(y: State, k1: State, h: float, p: Any, starved: bool) -> tuple[State, ...]:
    """The 5(4) pair of Dormand and Prince (1980)."""
    k2 = slope(_add(y, h * (1 / 5), k1), p, starved)
    k3 = slope(_add(_add(y, h * (3 / 40), k1), h * (9 / 40), k2), p, starved)
    at = _add(_add(_add(y, h * (44 / 45), k1), h * (-56 / 15), k2), h * (32 / 9), k3)
    k4 = slope(at, p, starved)
    at = _add(_add(y, h * (19372 / 6561), k1), h * (-25360 / 2187), k2)
    k5 = slope(_add(_add(at, h * (64448 / 6561), k3), h * (-212 / 729), k4), p, starved)
    at = _add(_add(_add(y, h * (9017 / 3168), k1), h * (-355 / 33), k2), h * (46732 / 5247), k3)
    k6 = slope(_add(_add(at, h * (49 / 176), k4), h * (-5103 / 18656), k5), p, starved)
    at = _add(_add(_add(y, h * (35 / 384), k1), h * (500 / 1113), k3), h * (125 / 192), k4)
    new = _add(_add(at, h * (-2187 / 6784), k5), h * (11 / 84), k6)
    k7 = slope(new, p, starved)
    error = _add(_add(_times(h * (71 / 57600), k1), h * (-71 / 16695), k3), h * (71 / 1920), k4)
    error = _add(
        _add(_add(error, h * (-17253 / 339200), k5), h * (22 / 525), k6), h * (-1 / 40), k7
    )
    return new, k7, error


@inlined
def _linearise(y: State, k: State, h: float, p: Any, starved: bool, work: Any) -> None:
    """Put I − h J in the workspace, with the Jacobian J from differences."""
    for j in range(5):
        nudge = 3e-8 * (abs(y[j]) + (1e-3 * TRACE * p.alpha_L if j == 2 else 0.0 * h + 1e-3))
        put_state(work, FIRST_STAGE, y)
        work[FIRST_STAGE + j] = y[j] + nudge
        nudged = slope(state_at(work, FIRST_STAGE), p, starved)
        put_state(work, 5 * j, _times(h / nudge, _add(k, -1.0, nudged)))
        work[6 * j] = work[6 * j] + 1.0


@inlined
def _invert(matrix: Any) -> None:
    """In place, without pivoting: a bad pivot fails the step, and a shorter one has none."""
    for k in range(5):
        scale, matrix[6 * k] = 1.0 / matrix[6 * k], 1.0
        line = _times(scale, state_at(matrix, 5 * k))
        put_state(matrix, 5 * k, line)
        for i in range(5):
            if i != k:
                factor, matrix[5 * i + k] = matrix[5 * i + k], 0.0
                put_state(matrix, 5 * i, _add(state_at(matrix, 5 * i), -factor, line))


@inlined
def _product(matrix: Any, vector: State) -> State:
    total = _times(vector[0], state_at(matrix, 0))
    for j in range(1, 5):
        total = _add(total, vector[j], state_at(matrix, 5 * j))
    return total


@inlined
def stiff_step(
    y: State, k1: State, h: float, p: Any, starved: bool, work: Any
) -> tuple[State, ...]:
    """A Rosenbrock method of order 5. Its last stage is its error."""
    _linearise(y, k1, GAMMA * h, p, starved, work)
    _invert(work)
    at, stage, entry = y, _product(work, _times(GAMMA * h, k1)), 0
    for known in range(1, STAGES):
        put_state(work, FIRST_STAGE + 5 * (known - 1), stage)
        at, carried = y, _times(0.0, y)
        for j in range(known):
            earlier = state_at(work, FIRST_STAGE + 5 * j)
            at = _add(at, INTO_STATE[entry], earlier)
            carried = _add(carried, INTO_SLOPE[entry], earlier)
            entry += 1
        stage = _product(work, _add(carried, GAMMA * h, slope(at, p, starved)))
    new = _add(at, 1.0, stage)
    return new, slope(new, p, starved), stage
