"""The axis of a cytometer's histogram: logarithmic, or arcsinh where it reaches zero or below."""

import math
from typing import Any

import numpy as np

from mct1evo.display.powers import power_of_ten
from mct1evo.model.parameters import Array

_MOST_DECADES = 4  # of an arcsinh axis, beyond its linear part


def cofactor(low: float, high: float) -> float:
    """Return the reach of the linear part of an axis with these ends; 0 for a log axis."""
    return 0 if low > 0 else max(-low, high / 10**_MOST_DECADES)


def decades(levels: Any, width: float) -> Array:
    """Return the places of levels on an axis whose cofactor is `width`."""
    if width:
        return np.arcsinh(np.asarray(levels) / width) / math.log(10)
    return np.log10(np.maximum(levels, np.finfo(float).tiny))


def spaced(low: float, high: float, count: int) -> Array:
    """Return levels that lie evenly on the axis with these ends."""
    width = cofactor(low, high)
    places = np.linspace(decades(low, width), decades(high, width), count)
    return width * np.sinh(places * math.log(10)) if width else 10**places


def levels_per_decade(levels: Array, width: float) -> Array:
    """Return the factor that turns a density per unit of level into one per decade."""
    return math.log(10) * np.hypot(levels, width)


def apply(ax: Any, which: str, low: float, high: float) -> None:
    """Give a matplotlib panel this axis as its `x` or `y`."""
    width, set_scale = cofactor(low, high), getattr(ax, f"set_{which}scale")
    if width:
        set_scale("asinh", linear_width=width)
    else:
        set_scale("log")
    least = width / 2 or low
    powers = range(math.floor(math.log10(least)), math.ceil(math.log10(max(high, width))) + 1)
    minor = [t for p in powers for d in range(1, 10) if least <= (t := d * 10.0**p) <= high]
    ticks = {10.0**p: power_of_ten(p) for p in powers if 10.0**p in minor and 10**p > width}
    if len(ticks) < 2:
        ticks = {tick: f"{tick:,.10g}" for tick in _round_levels(low, high, minor)}
    ticks |= {0: "0"} if width else {}
    axis = getattr(ax, f"{which}axis")
    axis.set_ticks(list(ticks), list(ticks.values()))
    axis.set_ticks(minor, [""] * len(minor), minor=True)
    ax.set(**{f"{which}lim": (low, high)})


def _round_levels(low: float, high: float, single_digits: list[float]) -> list[float]:
    """Return a few levels to label on an axis that spans less than two powers of ten."""
    if len(some := [level for level in single_digits if f"{level:e}"[0] in "125"]) > 1:
        return some
    step = 10.0 ** math.floor(math.log10((high - low) / 3))
    return [step * round(level / step) for level in spaced(low, high, 7)[1::2]]
