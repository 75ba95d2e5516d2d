"""The moment equations. With b = A + B and the variance s, in rescaled units:

    d(ln ρ)/dt = A (1 − μ² − s) + B (μ (2 − μ) − s) − d ρ
    dμ/dt      = 2 s (B − b μ) + Ψ
    ds/dt      = 2 Φ − 2 b s²

The state is the tuple (ln ρ, ln(G/α_G), L, μ, s). Glucose only ever falls, and its logarithm falls
smoothly where G itself would be stiff.
"""

import math
from typing import Any

from mct1evo.model.compilable import inlined, where
from mct1evo.model.rates import TRACE, cell_rates, hill, medium_rates
from mct1evo.solvers.compiling import called
from mct1evo.solvers.exact.elementary import approximated

State = tuple[float, float, float, float, float]
LOG_TRACE = math.log(TRACE)


def _mills_ratio(t: float) -> float:
    """A standard Gaussian's mass beyond z over exp(−z²/2), with t = (z − 4)/(z + 4)."""
    z = 4 * (1 + t) / (1 - t)
    return math.erfc(z / math.sqrt(2)) * math.exp(z * z / 2) / 2


approximated(_mills_ratio, 11, [-1, 3 / 13])  # up to z = 6.4, past which the mass is under 1e-10


@inlined
def _tail(distance: float, sd: float, variance: float) -> tuple[float, float]:
    """A Gaussian's mass beyond this distance from its mean, and its density over its peak's."""
    height = math.exp(max(distance * distance * (-0.5 / variance), -200.0))
    beyond = height * _mills_ratio((abs(distance) - 4.0 * sd) / (abs(distance) + 4.0 * sd))
    return where(distance > 0.0, beyond, 1.0 - beyond), height


@inlined
def lactate_users(mean: float, variance: float) -> float:
    """∫₀² x (2 − x) n dx for a Gaussian of mass 1."""
    sd = math.sqrt(variance)
    below, at_0 = _tail(mean, sd, variance)
    above, at_2 = _tail(2.0 - mean, sd, variance)
    edges = sd * (2 * math.pi) ** -0.5 * ((2.0 - mean) * at_0 + mean * at_2)
    return (mean * (2.0 - mean) - variance) * (1.0 - below - above) + edges


@called
def slope(state: State, p: Any, starved: bool) -> State:
    log_cells, log_glucose, lactate, mean, variance = state
    cells, glucose = math.exp(log_cells), math.exp(max(log_glucose, -200.0))
    # U_G over the glucose level. Below TRACE uptake is linear, so this stays as it is at TRACE.
    appetite = hill(max(log_glucose, LOG_TRACE), p.m) * (1.0 / max(glucose, TRACE))
    a, b, diffusion, drift = cell_rates(p, appetite * glucose, lactate, mean, starved)
    births = b * (cells * lactate_users(mean, variance))
    return (
        a * (1.0 - mean * mean - variance) + b * (mean * (2.0 - mean) - variance) - p.d * cells,
        medium_rates(p, cells, appetite, 0.0)[0] * (1.0 / p.alpha_G),
        medium_rates(p, cells, appetite * glucose, births)[1],
        2.0 * variance * (b - (a + b) * mean) + drift,
        2.0 * diffusion - 2.0 * (a + b) * variance * variance,
    )


@inlined
def squared_error(error: State, state: State, p: Any) -> float:
    """The sum of squares of a step's error, each part against what matters for it."""
    log_cells, log_glucose, lactate, mean, variance = state
    spent = max(-log_glucose, 0.0)  # the less glucose, the less its logarithm matters
    a = error[0] / (1.0 + 0.01 * abs(log_cells))
    b = error[1] / (1.0 + spent * spent * spent)
    c = error[2] / (abs(lactate) + 0.01 * p.alpha_L)
    d = error[3] / (abs(mean) + 0.1)
    e = error[4] / variance
    return a * a + b * b + c * c + d * d + e * e
