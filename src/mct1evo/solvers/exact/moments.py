"""The moment equations. With b = A + B and the variance s, in rescaled units:

    d(ln ρ)/dt = A (1 − μ² − s) + B (μ (2 − μ) − s) − d ρ
    dμ/dt      = 2 s (B − b μ) + Ψ
    ds/dt      = 2 Φ − 2 b s²

The state is the tuple (ln ρ, ln G, L, μ, s). Glucose only ever falls, and its logarithm falls
smoothly where G itself would be stiff.
"""

import math
from typing import Any

from mct1evo.model.rates import TRACE, cell_rates, medium_rates, uptake
from mct1evo.solvers.compiling import helper

State = tuple[float, float, float, float, float]
LOG_TRACE = math.log(TRACE)


@helper
def _tail(distance: float, sd: float) -> tuple[float, float]:
    """A Gaussian's mass beyond this distance from its mean, and sd² times its density there."""
    z = distance / sd
    if z > 8.0:
        return 0.0, 0.0
    return 0.5 * math.erfc(z / math.sqrt(2.0)), sd * math.exp(-0.5 * z * z) / math.sqrt(2 * math.pi)


@helper
def lactate_users(mean: float, variance: float) -> float:
    """∫₀² x (2 − x) n dx for a Gaussian of mass 1."""
    sd = math.sqrt(variance)
    below, at_0 = _tail(mean, sd)
    above, at_2 = _tail(2.0 - mean, sd)
    inside = 1.0 - below - above
    return (mean * (2.0 - mean) - variance) * inside + (2.0 - mean) * at_0 + mean * at_2


@helper
def slope(state: State, p: Any, starved: bool) -> State:
    log_cells, log_glucose, lactate, mean, variance = state
    cells = math.exp(log_cells)
    level = math.exp(max(log_glucose, LOG_TRACE))
    level_uptake = uptake(level, p.alpha_G, p.m)
    # Below TRACE uptake is linear, so ln G falls as fast as it does at TRACE.
    share = 1.0 if log_glucose >= LOG_TRACE else math.exp(max(log_glucose - LOG_TRACE, -500.0))
    a, b, diffusion, drift = cell_rates(p, level_uptake * share, lactate, mean, starved)
    births = b * cells * lactate_users(mean, variance) if starved else 0.0
    return (
        a * (1.0 - mean * mean - variance) + b * (mean * (2.0 - mean) - variance) - p.d * cells,
        medium_rates(p, cells, level_uptake, 0.0)[0] / level,
        medium_rates(p, cells, level_uptake * share, births)[1],
        2.0 * variance * (b - (a + b) * mean) + drift,
        2.0 * diffusion - 2.0 * (a + b) * variance * variance,
    )


@helper
def error_size(error: State, state: State, p: Any) -> float:
    """The root sum of squares of a step's error, each part against what matters for it."""
    log_cells, log_glucose, lactate, mean, variance = state
    spent = max(0.0, math.log(p.alpha_G) - log_glucose)  # the less glucose, the less ln G matters
    return math.sqrt(
        (error[0] / (1.0 + 0.01 * abs(log_cells))) ** 2
        + (error[1] / (1.0 + spent**3)) ** 2
        + (error[2] / (abs(lactate) + 0.01 * p.alpha_L)) ** 2
        + (error[3] / (abs(mean) + 0.1)) ** 2
        + (error[4] / variance) ** 2
    )
