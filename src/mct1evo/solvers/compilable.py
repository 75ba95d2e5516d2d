"""One function runs as plain Python, as compiled code, and on a vector of parameter sets."""

from collections.abc import Callable
from typing import Any

from numba import boolean, float64
from numba.extending import lower_builtin, register_jitable, type_callable


def inlined(function: Callable[..., Any]) -> Any:
    """A Python function that compiled code can call too."""
    return register_jitable(error_model="numpy", fastmath={"contract"}, forceinline=True)(function)


def where(condition: Any, then: Any, otherwise: Any) -> Any:
    """In place of `if`, which cannot go two ways for the sets of one vector."""
    return then if condition else otherwise


@type_callable(where)
def _type_where(_: Any) -> Any:
    return lambda condition, then, otherwise: float64 if condition == boolean else None


@lower_builtin(where, boolean, float64, float64)
def _emit_where(_context: Any, builder: Any, _signature: Any, arguments: Any) -> Any:
    return builder.select(*arguments)
