"""Parameter sets: checked mappings for people, rows of numbers for the solvers."""

import math
from collections.abc import Mapping
from difflib import get_close_matches
from typing import Any

import numpy as np
from numpy.typing import NDArray

from mct1evo.model.errors import InputError
from mct1evo.model.quantities import PARAMETERS

Array = NDArray[np.float64]

# Viewed with this type, a row reads as `p.gamma_G`, in compiled code too.
RECORD = np.dtype([(name, np.float64) for name in PARAMETERS])
COLUMN = {name: column for column, name in enumerate(PARAMETERS)}


def checked_value(name: str, given: Any) -> float:
    """The value of one parameter as a number. Text is accepted, since YAML reads 1e-8 as text."""
    if name not in PARAMETERS:
        close = [known for known in PARAMETERS if known.lower() == str(name).lower()]
        close += get_close_matches(str(name), PARAMETERS, n=1)
        hint = f"did you mean {close[0]}?" if close else f"known: {', '.join(PARAMETERS)}"
        raise InputError(f"unknown parameter {name!r} ({hint})")
    try:
        value = math.nan if isinstance(given, bool) else float(given)
    except (TypeError, ValueError, OverflowError):
        value = math.nan
    parameter = PARAMETERS[name]
    if not (math.isfinite(value) or value == parameter.off):
        raise InputError(f"{name} must be a finite number, not {given!r}")
    if value < 0 or (value == 0 and parameter.positive):
        least = "above 0" if parameter.positive else "0 or more"
        raise InputError(f"{name} must be {least}, not {given}")
    return value


def to_row(parameters: Mapping[str, Any]) -> Array:
    """A checked row in the order of PARAMETERS. A mechanism that is left out is turned off."""
    values = {name: parameter.off for name, parameter in PARAMETERS.items()}
    values |= {name: checked_value(name, given) for name, given in parameters.items()}
    if missing := [name for name, value in values.items() if value is None]:
        raise InputError(f"no value for the required {', '.join(missing)}")
    row = np.array(list(values.values()), dtype=float)
    if row[COLUMN["y_H"]] <= row[COLUMN["y_L"]]:
        raise InputError("y_H must be above y_L")
    return row


def to_record(row: Array) -> Any:
    """The row with its parameters as attributes."""
    return row.view(RECORD).view(np.recarray)[0]
