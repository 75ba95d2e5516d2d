"""The model's rates. Both solvers compile these functions; they also run as plain Python.

With x = (y − y_L)/(y_H − y_L), the density n(t, x) has mass ρ and mean μ, and

    ∂n/∂t = Φ ∂²n/∂x² − Ψ ∂n/∂x + [A (1 − x²) + B x (2 − x) − d ρ] n
    dG/dt = −κ_G U_G ρ
    dL/dt =  κ_L U_G ρ − η_L B ∫₀² x (2 − x) n dx

`p` is a record of the parameters, and `starved` says whether G < G*.
"""

from typing import Any

from mct1evo.model.elementary import exp, inlined, log

# Below this concentration (mM) uptake is linear. With a Hill coefficient under 1 its slope would
# be infinite at zero, where no solver could follow it.
TRACE = 1e-14


@inlined
def hill(log_concentration: float, half: float, exponent: float) -> float:
    return 1.0 / (1.0 + exp(exponent * (log(half) - log_concentration)))


@inlined
def uptake(concentration: float, half: float, exponent: float) -> float:
    """The Hill function U. Below zero it is negative, which pulls a rounding error back."""
    saturation = hill(log(max(concentration, TRACE)), half, exponent)
    return saturation if concentration >= TRACE else saturation * concentration / TRACE


@inlined
def cell_rates(
    p: Any, glucose_uptake: float, lactate: float, mean: float, starved: bool
) -> tuple[float, float, float, float]:
    """Growth on glucose A, growth on lactate B, diffusion Φ and drift Ψ."""
    lactate_uptake = uptake(lactate, p.alpha_L, p.c) if starved else 0.0
    drift = p.lambda_L * lactate_uptake if starved else -p.lambda_G * max(mean, 0.0)
    diffusion = p.beta * (1.0 + p.zeta * lactate_uptake)
    return p.gamma_G * glucose_uptake, p.gamma_L * lactate_uptake, diffusion, drift


@inlined
def medium_rates(
    p: Any, cells: float, glucose_uptake: float, births_on_lactate: float
) -> tuple[float, float]:
    """dG/dt and dL/dt, given B ∫₀² x (2 − x) n dx."""
    glycolysis = glucose_uptake * cells
    return -p.kappa_G * glycolysis, p.kappa_L * glycolysis - p.eta_L * births_on_lactate
