"""Whether a posterior's misses of the marker's mean run in a trend over the days."""

import math

import numpy as np
import xarray as xr
from scipy.special import stdtr

from mct1evo.model.labels import Variable, labelled

FEWEST_SPARE = 3  # points, beyond those that a line takes


def marker_trend(posterior: xr.Dataset) -> dict[str, Variable]:
    """The miss is a root mean square over the scale. The chance is from a t-test of the slope."""
    own = posterior.isel(point=(posterior.observable == "mct1").values)
    if not own.sizes["point"]:
        return {}
    misses = (own.observed - own.predicted.median(("chain", "draw"))).values
    misses /= float(own.scale.sel(quantity="mct1"))
    chances = []
    for name in np.unique(own.experiment):
        days, part = own.day.values[own.experiment == name], misses[own.experiment == name]
        if (spare := len(days) - 2) >= FEWEST_SPARE and np.ptp(part):
            fit = np.corrcoef(days, part)[0, 1] ** 2
            chances.append(2 * stdtr(spare, -math.sqrt(spare * fit / max(1 - fit, 1e-12))))
    chance = min(len(chances) * min(chances), 1) if chances else 1.0
    return {
        "marker_miss": labelled((), np.sqrt(np.mean(misses**2)), "1", "miss of the marker's mean"),
        "trend_chance": labelled((), chance, "1", "that independent errors show such a trend"),
    }
