"""Parameter sets: checked mappings for people, rows of numbers for the solvers."""

import math
from collections.abc import Iterable, Mapping, Sequence
from difflib import get_close_matches
from typing import Any

import numpy as np
from numpy.typing import NDArray

from mct1evo.model.errors import InputError
from mct1evo.model.quantities import PARAMETERS, parameter

Array = NDArray[np.float64]

# Viewed with this type, a row reads as `p.gamma_G`, in compiled code too.
RECORD = np.dtype([(name, np.float64) for name in PARAMETERS])
COLUMN = {name: column for column, name in enumerate(PARAMETERS)}


def check_names(names: Iterable[Any], factors: Sequence[str] = ()) -> None:
    """Each must be a parameter of the model, or one of these factors."""
    known = [*PARAMETERS, *factors]
    for name in names:
        if name not in known:
            close = [other for other in known if other.lower() == str(name).lower()]
            close += get_close_matches(str(name), known, n=1)
            hint = f"did you mean {close[0]}?" if close else f"known: {', '.join(known)}"
            raise InputError(f"unknown parameter {name!r} ({hint})")


def checked_value(name: str, given: Any, factor: str = "") -> float:
    """The value of one parameter as a number. Text is accepted, since YAML reads 1e-8 as text.

    A factor of it has the same limits, but is always finite. `factor` is what to call it.
    """
    try:
        value = math.nan if isinstance(given, bool) else float(given)
    except (TypeError, ValueError, OverflowError):
        value = math.nan
    declared, name = parameter(name), factor or name
    if not (math.isfinite(value) or (value == declared.off and not factor)):
        raise InputError(f"{name} must be a finite number, not {given!r}")
    if value < 0 or (value == 0 and declared.positive):
        least = "above 0" if declared.positive else "0 or more"
        raise InputError(f"{name} must be {least}, not {given}")
    return value


def to_row(parameters: Mapping[str, Any], factors: Sequence[str] = ()) -> Array:
    """A checked row: PARAMETERS, then `factors`. A mechanism that is left out is turned off.

    Other names count as factors that this row does not need, so give a user's to `check_names`.
    """
    values = {name: parameter(name).off for name in [*PARAMETERS, *factors]}
    values |= {name: checked_value(name, parameters[name]) for name in values if name in parameters}
    if missing := [name for name, value in values.items() if value is None]:
        why = ", which an event of the experiment names" if missing[0] in factors else ""
        raise InputError(f"no value for the required {', '.join(missing)}{why}")
    row = np.array(list(values.values()), dtype=float)
    if row[COLUMN["y_H"]] <= row[COLUMN["y_L"]]:
        raise InputError("y_H must be above y_L")
    return row


def to_record(row: Array) -> Any:
    """The row with its parameters as attributes."""
    return row[: len(PARAMETERS)].view(RECORD).view(np.recarray)[0]
