"""Bounds and assumed values that follow the scale of a lab's counts and fluorescence."""

from collections.abc import Mapping, Sequence
from math import prod

# The power of each observable's unit that is in a quantity's.
POWERS = {
    **{name: {"cells": -1} for name in ("d", "kappa_G", "kappa_L", "eta_L")},
    **{name: {"mct1": 1} for name in ("y_L", "y_H", "mct1")},
    "mct1_variance": {"mct1": 2},
    "cells": {"cells": 1},
}


def scaled(name: str, value: float, factors: Mapping[str, float]) -> float:
    """`factors` are the data's day-0 values over those that the config was written for."""
    factor = prod(factors[unit] ** power for unit, power in POWERS.get(name, {}).items())
    return value if factor == 1 else float(f"{value * factor:.12g}")


def factor_of(starts: Sequence[float], reference: float) -> float:
    """Their geometric mean over the reference; 1 if there are none."""
    ratios = [start / reference for start in starts if start > 0]
    return float(f"{prod(ratio ** (1 / len(ratios)) for ratio in ratios):.12g}")
