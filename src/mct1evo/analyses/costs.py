"""The processor time that work is expected to take."""

from collections.abc import Mapping
from typing import Any


def solve_seconds(solver: Mapping[str, Any], days: float) -> float:
    """Measured: 5 µs a day for the exact solver, and 0.3 ns a point and step on the grid."""
    if solver["name"] == "exact":
        return 5e-6 * days
    points = (solver["x_max"] - solver["x_min"]) / solver["dx"]
    return 3e-10 * points * days / solver["dt"]


def search_seconds(solve: float, method: Mapping[str, Any]) -> float:
    """Measured: about 1000 solves a descent, and 1e-4 n² s for n steps of Bayesian optimisation."""
    if method["optimiser"] == "bayesian":
        steps = method["evaluations"]
        return (method["shrinks"] + 1) * steps * (solve + 1e-4 * steps * max(1, steps / 500))
    return (method["starts"] + method["hops"] + 2) * 1000 * solve


def sampling_seconds(points: int, *, runs: float, particles: int, **_: Any) -> float:
    """Measured: 8 ms a particle at 15 points, and 20 ms at 27 points or more."""
    return 8e-3 * runs * particles * min(max(1, points / 15) ** 2, 2 + points / 60)
