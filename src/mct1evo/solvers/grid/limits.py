"""The sizes of grid that can be solved. Light to import, so that the config check can call it."""

import math

from mct1evo.model.errors import InputError

MIN_POINTS = 3
MAX_POINTS = 100_000
MAX_STEPS = 1e9
MAX_POINT_STEPS = 2e12


def check_grid(x_min: float, x_max: float, dx: float, dt: float, last_day: float = 1.0) -> None:
    """Raise InputError for a grid that makes no sense, or is too much work up to `last_day`."""
    if not -math.inf < x_min < x_max < math.inf:
        raise InputError(
            f"grid.x_min ({x_min:g}) must be below grid.x_max ({x_max:g}), and both finite"
        )
    for key, step in {"grid.dx": dx, "grid.dt": dt}.items():
        if not 0 < step < math.inf:
            raise InputError(f"{key} must be a finite number above 0, not {step:g}")
    points, steps = round((x_max - x_min) / dx, 0), last_day / dt
    if not MIN_POINTS <= points <= MAX_POINTS:
        raise InputError(
            f"grid.dx = {dx:g} gives {points:.7g} points between grid.x_min and grid.x_max; "
            f"there must be {MIN_POINTS} to {MAX_POINTS:,}"
        )
    if steps > MAX_STEPS or points * steps > MAX_POINT_STEPS:
        raise InputError(
            f"grid.dt = {dt:g} takes {steps:.3g} steps of {points:.0f} points to reach day "
            f"{last_day:g}, over the limit of {MAX_STEPS:g} steps or {MAX_POINT_STEPS:g} "
            "point-steps: raise grid.dt or grid.dx, or use the exact solver"
        )
