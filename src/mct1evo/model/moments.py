"""The equations that a Gaussian density follows, derived from a model's rates.

With growth − death = f₀ + f₁x + f₂x², signalling p₀ + p₁x and fluctuation Φ, let P = f₁ + 2f₂μ and
Ψ = p₀ + p₁μ. Under `unevenness` a cell's drift gains (r − 1)Ψ, where r is its own and inherited.
r has the mean r̄ and the variance v, and its covariance with x is w:

    d(ln ρ)/dt = f₀ + f₁μ + f₂(μ² + s)
    dμ/dt = s P + Ψ r̄        ds/dt = 2 (f₂ s² + p₁ s + Φ + Ψ w)
    dr̄/dt = w P              dw/dt = Ψ v + (2 f₂ s + p₁) w        dv/dt = 2 f₂ w²
"""

import math
from collections.abc import Callable

from mct1evo.model.cytometer import Cytometer
from mct1evo.model.declaration import RATES
from mct1evo.model.errors import InputError
from mct1evo.model.expressions import ONE, ZERO, Expr, coefficients, exp, least, most, names, sqrt
from mct1evo.model.model import Model
from mct1evo.model.variants import State

MEAN, VARIANCE, CELLS = names("x_mean x_variance cells")
# No parameter or state can have these names.
_RESPONSE = ("_response_mean", "_response_covariance", "_response_variance")


def net_growth(model: Model) -> Expr:
    """d(ln ρ)/dt."""
    f0, f1, f2 = _fitness(model)
    return f0 + f1 * MEAN + f2 * (MEAN**2 + VARIANCE)


def _fitness(model: Model) -> list[Expr]:
    if place := model.variant.beyond_gaussian:
        key = f"variants.{model.variant.declared.get('name')}.{place}"
        raise InputError(f"config: {key}. The grid solver takes any shape: --solver grid")
    return coefficients(model.rates["growth"] - model.rates["death"], 3)


def cell_states(model: Model) -> dict[str, State]:
    """All but the cell number and the medium: x_mean, x_variance, and then any others."""
    _, f1, f2 = _fitness(model)
    p0, p1 = coefficients(model.rates["signalling"], 2)
    selection, drift = f1 + 2 * f2 * MEAN, p0 + p1 * MEAN
    uneven = "unevenness" in model.widened
    r, w, v = names(" ".join(_RESPONSE)) if uneven else (ONE, ZERO, ZERO)
    mean, variance = Cytometer(model).sorted()
    widening = model.rates["fluctuation"] + drift * w + (f2 * VARIANCE + p1) * VARIANCE
    states = {
        "x_mean": State(mean, VARIANCE * selection + drift * r, MEAN),
        "x_variance": State(variance, 2 * widening, VARIANCE),
    }
    response = [
        State(ONE, w * selection, r),
        State(ZERO, drift * v + (2 * f2 * VARIANCE + p1) * w, w),
        State(model.widening("unevenness") ** 2, 2 * f2 * w**2, v),
    ]
    return states | (dict(zip(_RESPONSE, response, strict=True)) if uneven else {}) | model.states


def lactate_users(share_below: Callable[[Expr, Expr], Expr]) -> Expr:
    """∫₀² x (2 − x) n dx for a Gaussian of mass 1.

    `share_below` gives its mass below a distance from its mean, and gets its height there too.
    """
    inside, edges = -ONE, ZERO
    for distance, other in ((MEAN, 2 - MEAN), (2 - MEAN, MEAN)):
        height = exp(most(distance**2 * (-0.5 / VARIANCE), -200))
        inside, edges = inside + share_below(distance, height), edges + other * height
    return (MEAN * (2 - MEAN) - VARIANCE) * inside + sqrt(VARIANCE) / math.sqrt(math.tau) * edges


def lactate_gain(model: Model, written: Callable[[Expr], Expr]) -> Expr:
    """For each cell. `written` gives a formula as the solver needs it."""
    gain = model.rates["lactate_made"] - model.rates["lactate_used"]
    if gain is RATES["lactate_made"] - RATES["lactate_used"]:
        return written(gain)
    # A variant's formula need not know that lactate runs out.
    lactate, half = names("lactate alpha_L")
    return most(written(gain), 0) + least(written(gain), 0) * least(lactate / (1e-9 * half), 1)
