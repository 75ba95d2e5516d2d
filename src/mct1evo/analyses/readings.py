"""A lab's readings, simulated from true values.

It shares no code with the model or the likelihood, on purpose: `coverage` and `trust` test those.
"""

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

Array = NDArray[np.float64]


class Errors(NamedTuple):
    """The sds of one assay's errors, as shares of the reading."""

    replicate: float  # each reading's own
    day: float = 0  # shared by a day's replicates
    offset: float = 0  # shared by all readings
    floor: float = 0  # a reading is never more exact than one of this size
    freedom: float | None = None  # makes the errors Student's, with the sizes above as scales

    def draw(self, shape: tuple[int, ...], rng: np.random.Generator) -> Array:
        """Return relative errors of shape (day, replicate)."""
        offset, day, replicate = (
            rng.standard_t(self.freedom, own) if self.freedom else rng.standard_normal(own)
            for own in ((1, 1), (shape[0], 1), shape)
        )
        return self.offset * offset + self.day * day + self.replicate * replicate


def simulated_readings(
    true: Mapping[str, Array], errors: Mapping[str, Errors], rng: np.random.Generator
) -> dict[str, Array]:
    """Return one experiment's readings by observable, each of shape (day, replicate) as in `true`.

    The cytometer's gain moves a tube's mean and its sd alike. So the sd has the mean's errors, and
    on top those that are given for the variance.
    """
    shares = {name: errors[name].draw(values.shape, rng) for name, values in true.items()}
    readings = {}
    for name, values in true.items():
        if name == "mct1_variance":
            share = shares[name] + shares.get("mct1", 0)
            readings[name] = _with_error(np.sqrt(values), share, errors[name].floor ** 0.5) ** 2
        else:
            readings[name] = _with_error(values, shares[name], errors[name].floor)
    return readings


def _with_error(values: Array, shares: Array, floor: float) -> Array:
    """Log-normal errors far above the floor, and additive ones below it."""
    return values * np.cosh(shares) + np.hypot(values, floor) * np.sinh(shares)
