"""The model's rates. Both solvers compile these functions; they also run as plain Python.

With x = (y − y_L)/(y_H − y_L), the density n(t, x) has mass ρ and mean μ, and

    ∂n/∂t = Φ ∂²n/∂x² − Ψ ∂n/∂x + [A (1 − x²) + B x (2 − x) − d ρ] n
    dG/dt = −κ_G U_G ρ
    dL/dt =  κ_L U_G ρ − η_L B ∫₀² x (2 − x) n dx

`p` is a record of the parameters, and `starved` says whether G < G*. In the exact solver each value
is a vector with several parameter sets, so choose with `where`, `min` and `max`, never with `if`.
"""

import math
from typing import Any

from mct1evo.model.compilable import inlined, where

# Below this share of the half-uptake concentration, uptake is linear. With a Hill coefficient
# under 1 its slope would be infinite at zero, where no solver could follow it.
TRACE = 1e-14


@inlined
def hill(log_level: float, exponent: float) -> float:
    """The level is the concentration over that at half uptake."""
    return 1.0 / (1.0 + math.exp(min(-exponent * log_level, 500.0)))


@inlined
def uptake(concentration: float, half: float, exponent: float) -> float:
    """The Hill function U. Below zero it is negative, which pulls a rounding error back."""
    level = concentration * (1.0 / half)
    return hill(math.log(max(level, TRACE)), exponent) * min(level * (1.0 / TRACE), 1.0)


@inlined
def cell_rates(
    p: Any, glucose_uptake: float, lactate: float, mean: float, starved: bool
) -> tuple[float, float, float, float]:
    """Growth on glucose A, growth on lactate B, diffusion Φ and drift Ψ."""
    lactate_uptake = where(starved, uptake(lactate, p.alpha_L, p.c), 0.0)
    drift = where(starved, p.lambda_L * lactate_uptake, -p.lambda_G * max(mean, 0.0))
    diffusion = p.beta * (1.0 + p.zeta * lactate_uptake)
    return p.gamma_G * glucose_uptake, p.gamma_L * lactate_uptake, diffusion, drift


@inlined
def medium_rates(
    p: Any, cells: float, glucose_uptake: float, births_on_lactate: float
) -> tuple[float, float]:
    """dG/dt and dL/dt, given B ∫₀² x (2 − x) n dx."""
    glycolysis = glucose_uptake * cells
    return -p.kappa_G * glycolysis, p.kappa_L * glycolysis - p.eta_L * births_on_lactate
