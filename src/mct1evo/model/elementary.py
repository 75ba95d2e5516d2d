"""exp and log as plain arithmetic, right to about 1e-14.

A call into the C library stops the compiler from solving several parameter sets in one vector
instruction. These have no call and no branch, so it can.
"""

import math
from collections.abc import Callable
from typing import Any

import numpy as np
from numba.extending import register_jitable

# No "nnan" or "ninf": a failed solve is told by its NaN, and G* may be infinite.
# Under "reassoc", math.isfinite is always true: compare with math.inf instead.
FAST_MATH = {"contract", "arcp", "nsz", "reassoc"}

_EXP_SERIES = tuple(1 / math.factorial(power) for power in range(12))
_ATANH_SERIES = tuple(2 / (2 * power + 1) for power in range(8))
_BITS_OF_ROOT_HALF = int(np.float64(math.sqrt(0.5)).view(np.int64))


def inlined(function: Callable[..., Any]) -> Any:
    """A Python function that compiled code can call too."""
    return register_jitable(error_model="numpy", fastmath=FAST_MATH, forceinline=True)(function)


@inlined
def polynomial(c: tuple[float, ...], x: float) -> float:
    """Σ c[i] xⁱ, four terms at a time, so that fewer steps have to wait for each other."""
    square, total = x * x, 0.0
    for i in range(len(c) - 4, -1, -4):
        total = total * (square * square) + (
            c[i] + c[i + 1] * x + (c[i + 2] + c[i + 3] * x) * square
        )
    return total


@inlined
def exp(x: float) -> float:
    doublings = np.rint(x / math.log(2.0))
    # Adding 2⁵² leaves the exponent in the lowest bits, from where a shift moves it into place.
    bits = np.float64(doublings + (2.0**52 + 1023)).view(np.int64) << 52
    value = polynomial(_EXP_SERIES, x - doublings * math.log(2.0)) * np.int64(bits).view(np.float64)
    return 0.0 if x < -708.0 else math.inf if x > 709.0 else value


@inlined
def log(x: float) -> float:
    """For a finite x above 1e-308."""
    bits = np.float64(x).view(np.int64)
    doublings = (bits - _BITS_OF_ROOT_HALF) >> 52
    near_one = np.int64(bits - (doublings << 52)).view(np.float64)
    s = (near_one - 1.0) / (near_one + 1.0)
    return np.int32(doublings) * math.log(2.0) + s * polynomial(_ATANH_SERIES, s * s)
