"""The moment equations. With b = A + B and the variance s, in rescaled units:

    d(ln ρ)/dt = A (1 − μ² − s) + B (μ (2 − μ) − s) − d ρ
    dμ/dt      = 2 s (B − b μ) + Ψ
    ds/dt      = 2 Φ − 2 b s²

The state is the tuple (ln ρ, ln G, L, μ, s). Glucose only ever falls, and its logarithm falls
smoothly where G itself would be stiff.
"""

import math
from typing import Any

import numpy as np
from numpy.polynomial import Chebyshev, Polynomial

from mct1evo.model.elementary import exp, log, polynomial
from mct1evo.model.rates import TRACE, cell_rates, hill, medium_rates
from mct1evo.solvers.compiling import helper

State = tuple[float, float, float, float, float]
LOG_TRACE = math.log(TRACE)


def _mills_ratio(t: float) -> float:
    """A standard Gaussian's mass beyond z over its density there, with t = (z − 4)/(z + 4)."""
    z = 4 * (1 + t) / (1 - t)
    return math.erfc(z / math.sqrt(2)) * math.exp(z * z / 2) * math.sqrt(math.pi / 2)


# As a polynomial in t up to z = 9, past which the density is under 1e-17.
_MILLS_RATIO = tuple(
    Chebyshev.interpolate(np.vectorize(_mills_ratio), 15, [-1, 5 / 13])
    .convert(kind=Polynomial)
    .coef
)


@helper
def _tail(distance: float, sd: float) -> tuple[float, float]:
    """A Gaussian's mass beyond this distance from its mean, and sd² times its density there."""
    z = abs(distance) / sd
    density = exp(-0.5 * min(z * z, 400.0)) / math.sqrt(2 * math.pi)
    beyond = density * polynomial(_MILLS_RATIO, (z - 4.0) / (z + 4.0))
    return beyond if distance > 0.0 else 1.0 - beyond, sd * density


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
    cells = exp(log_cells)
    log_level = max(log_glucose, LOG_TRACE)
    level_uptake = hill(log_level, p.alpha_G, p.m)
    # Below TRACE uptake is linear, so ln G falls as fast as it does at TRACE.
    share = exp(min(max(log_glucose - LOG_TRACE, -200.0), 0.0))
    a, b, diffusion, drift = cell_rates(p, level_uptake * share, lactate, mean, starved)
    births = b * cells * lactate_users(mean, variance)
    return (
        a * (1.0 - mean * mean - variance) + b * (mean * (2.0 - mean) - variance) - p.d * cells,
        medium_rates(p, cells, level_uptake, 0.0)[0] * exp(-log_level),
        medium_rates(p, cells, level_uptake * share, births)[1],
        2.0 * variance * (b - (a + b) * mean) + drift,
        2.0 * diffusion - 2.0 * (a + b) * variance * variance,
    )


@helper
def error_size(error: State, state: State, p: Any) -> float:
    """The root sum of squares of a step's error, each part against what matters for it."""
    log_cells, log_glucose, lactate, mean, variance = state
    spent = max(0.0, log(p.alpha_G) - log_glucose)  # the less glucose, the less ln G matters
    return math.sqrt(
        (error[0] / (1.0 + 0.01 * abs(log_cells))) ** 2
        + (error[1] / (1.0 + spent**3)) ** 2
        + (error[2] / (abs(lactate) + 0.01 * p.alpha_L)) ** 2
        + (error[3] / (abs(mean) + 0.1)) ** 2
        + (error[4] / variance) ** 2
    )
