"""The ways in which the solvers' functions are compiled."""

from collections.abc import Callable
from typing import Any

import numba
from numba.extending import register_jitable

from mct1evo.solvers.cache import cached

# No "nnan" or "ninf": a failed solve is told by its NaN, and G* may be infinite.
# Under "reassoc", math.isfinite is always true: compare with math.inf instead.
FAST_MATH = {"contract", "arcp", "nsz", "reassoc"}


def helper(function: Callable[..., Any]) -> Any:
    """A compiled function that only other compiled functions call."""
    unwrapped: dict[str, Any] = {"no_cpython_wrapper": True, "no_cfunc_wrapper": True}
    return numba.njit(
        function, error_model="numpy", fastmath=FAST_MATH, forceinline=True, **unwrapped
    )


def called(function: Callable[..., Any]) -> Any:
    """A large helper with many callers. One copy compiles sooner, and stays in the code cache."""
    return register_jitable(error_model="numpy", no_cfunc_wrapper=True, _nrt=False)(function)


def kernel(function: Callable[..., Any]) -> Any:
    """A compiled function that Python calls. It may call into its own folder and this one."""
    return cached(numba.njit(function, error_model="numpy", fastmath=FAST_MATH), function)
