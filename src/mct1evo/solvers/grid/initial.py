"""Put an initial density on the grid, if the grid holds and resolves it."""

from collections.abc import Callable

import numpy as np

from mct1evo.model.errors import InputError, SolverError
from mct1evo.model.parameters import Array

Shape = Callable[[Array], Array]

# The density is also sampled this many times more finely, and a domain's width beyond each end.
REFINEMENT = 4
MAX_SHARE_OUTSIDE = 0.01
MAX_SD_ERROR = 0.05


def gaussian(mean: float, variance: float) -> Shape:
    return lambda levels: np.exp(-((levels - mean) ** 2) / (2 * max(variance, 1e-100)))


def moments(levels: Array, weights: Array) -> tuple[float, float]:
    """Mean and variance."""
    shares = weights / weights.sum()
    mean = (shares * levels).sum()
    return mean, (shares * (levels - mean) ** 2).sum()


def shares_on_grid(shape: Shape, levels: Array) -> Array:
    """The share of the cells at each of the grid's evenly spaced MCT1 levels."""
    spacing, count = levels[1] - levels[0], REFINEMENT * len(levels)
    fine_levels = levels[0] + spacing / REFINEMENT * np.arange(-count, 2 * count)
    weights, fine = _sample(shape, levels), _sample(shape, fine_levels)
    if not np.all(np.isfinite(weights) & (weights >= 0)):
        raise InputError("the initial density must be finite and 0 or more on the whole grid")
    fine = np.where(fine > 0, fine, 0.0)  # it need not be defined beyond the domain
    inside = slice(count, 2 * count)
    if not fine[inside].sum() > (1 - MAX_SHARE_OUTSIDE) * fine.sum():
        raise SolverError(
            f"the grid, from MCT1 level {levels[0]:.6g} to {levels[-1] + spacing:.6g}, does not "
            "hold the initial density: widen grid.x_min and grid.x_max"
            + ("" if fine.any() else ", or lower grid.dx if it falls between the points")
        )
    if not (weights.any() and _resolves(levels, weights, fine_levels[inside], fine[inside])):
        raise SolverError(
            f"the grid, with MCT1 levels {spacing:.3g} apart, cannot resolve the initial density: "
            "lower grid.dx"
        )
    return weights / weights.sum()


def sorted_shares(shares: Array, side: int, kept: float) -> Array:
    """Of the share `kept` of the cells at the top (side +1) or at the bottom (−1)."""
    from_the_end = np.minimum(np.cumsum(shares[::-side]), kept)
    return np.diff(from_the_end, prepend=0)[::-side] / from_the_end[-1]


def _sample(shape: Shape, levels: Array) -> Array:
    weights = np.asarray(shape(levels), dtype=float)
    if weights.shape != levels.shape:
        raise InputError("the initial density must give one value for each MCT1 level")
    return weights


def _resolves(levels: Array, weights: Array, fine_levels: Array, fine: Array) -> bool:
    mean, variance = moments(levels, weights)
    fine_mean, fine_variance = moments(fine_levels, fine)
    sd_error = abs(np.sqrt(variance / fine_variance) - 1)
    return abs(mean - fine_mean) < levels[1] - levels[0] and sd_error < MAX_SD_ERROR
