"""Parameter sets: checked mappings for people, rows of numbers for the solvers."""

import math
from collections.abc import Callable, Iterable, Mapping, Sequence
from difflib import get_close_matches
from typing import Any

import numpy as np
from numpy.typing import NDArray

from mct1evo.model.errors import InputError
from mct1evo.model.quantities import FACTOR_MEANING, PARAMETERS, WIDENING, Parameter, parameter

Array = NDArray[np.float64]

COLUMN = {name: column for column, name in enumerate(PARAMETERS)}


def check_names(names: Iterable[Any], others: Iterable[str] = ()) -> None:
    """Each must be a parameter of the model, or one of these others."""
    known = [*PARAMETERS, *WIDENING, *others]
    for name in names:
        if name not in known:
            close = [other for other in known if other.lower() == str(name).lower()]
            close += get_close_matches(str(name), known, n=1)
            hint = f"did you mean {close[0]}?" if close else f"known: {', '.join(known)}"
            raise InputError(f"unknown parameter {name!r} ({hint})")


def checked_value(
    name: str, given: Any, factor: str = "", declared: Parameter | None = None
) -> float:
    """The value of one parameter as a number. Text is accepted, since YAML reads 1e-8 as text.

    A factor of it has the same limits, but is always finite. `factor` is what to call it.
    """
    try:
        value = math.nan if isinstance(given, bool) else float(given)
    except (TypeError, ValueError, OverflowError):
        value = math.nan
    declared, name = declared or parameter(name), factor or name
    if not (math.isfinite(value) or (value == declared.off and not factor)):
        raise InputError(f"{name} must be a finite number, not {given!r}")
    if value < 0 or (value == 0 and declared.positive):
        least = "above 0" if declared.positive else "0 or more"
        raise InputError(f"{name} must be {least}, not {given}")
    if value > declared.most and not factor:
        raise InputError(f"{name} must be at most {declared.most:g}, not {given}")
    return value


def to_row(
    parameters: Mapping[str, Any],
    others: Sequence[str] = (),
    declared: Callable[[str], Parameter] = parameter,
) -> Array:
    """A checked row: PARAMETERS, then `others`. A mechanism that is left out is turned off.

    Further names are passed over, so give a user's to `check_names`.
    """
    values = {
        name: checked_value(name, parameters[name], "", declared(name))
        if name in parameters
        else declared(name).off
        for name in [*PARAMETERS, *others]
    }
    if missing := [name for name, value in values.items() if value is None]:
        why = ", which an event of the experiment names" * (
            declared(missing[0]).meaning == FACTOR_MEANING
        )
        raise InputError(f"no value for the required {', '.join(missing)}{why}")
    row = np.array(list(values.values()), dtype=float)
    if row[COLUMN["y_H"]] <= row[COLUMN["y_L"]]:
        raise InputError("y_H must be above y_L")
    return row
