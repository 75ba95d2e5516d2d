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


def shares_on_grid(shape: Shape, x: Array, levels: Array) -> Array:
    """The share of the cells at each point, from a shape over x. `levels` are those of MCT1."""
    spacing, count = np.ptp(levels) / (len(levels) - 1), REFINEMENT * len(x)
    fine_x = x[0] + (x[1] - x[0]) / REFINEMENT * np.arange(-count, 2 * count)
    weights, fine = shape(x), shape(fine_x)
    if not np.all(np.isfinite(weights) & (weights >= 0)):
        raise InputError("the initial density must be finite and 0 or more on the whole grid")
    fine = np.where(fine > 0, fine, 0.0)  # it need not be defined beyond the domain
    inside = slice(count, 2 * count)
    if not fine[inside].sum() > (1 - MAX_SHARE_OUTSIDE) * fine.sum():
        raise SolverError(
            f"the grid, from marker level {levels[0]:.6g} to {levels[-1] + spacing:.6g}, does not "
            "hold the initial density: widen grid.x_min and grid.x_max"
            + ("" if fine.any() else ", or lower grid.dx if it falls between the points")
        )
    if not (weights.any() and _resolves(x, weights, fine_x[inside], fine[inside])):
        raise SolverError(
            f"the grid, with marker levels {spacing:.3g} apart, cannot resolve the initial "
            "density: lower grid.dx"
        )
    return weights / weights.sum()


def sorted_shares(shares: Array, readings: Array, lower: float, upper: float) -> Array:
    """Of the cells between two quantiles of their readings. Both are by (factor, point)."""
    order = np.argsort(readings, axis=None)
    kept = np.empty(shares.size)
    kept[order] = np.diff(np.cumsum(shares.ravel()[order]).clip(lower, upper), prepend=lower)
    return kept.reshape(shares.shape).sum(axis=0) / kept.sum()


def checked(shape: Shape, levels: Array) -> Array:
    """A user's shape at these MCT1 levels."""
    weights = np.asarray(shape(levels), dtype=float)
    if weights.shape != levels.shape:
        raise InputError("the initial density must give one value for each marker level")
    return weights


def _resolves(levels: Array, weights: Array, fine_levels: Array, fine: Array) -> bool:
    mean, variance = moments(levels, weights)
    fine_mean, fine_variance = moments(fine_levels, fine)
    sd_error = abs(np.sqrt(variance / fine_variance) - 1)
    return abs(mean - fine_mean) < levels[1] - levels[0] and sd_error < MAX_SD_ERROR
