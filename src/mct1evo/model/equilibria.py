"""The equilibrium under constant glucose and lactate (Theorem S2.2 of the paper).

With b = A + B, X = B/b and a = A + B²/b, in rescaled units:

    ρ∞ = max(0, a − √(Φb) − Ψ²/(4Φ))/d      μ∞ = X + Ψ/(2√(Φb))      s∞ = √(Φ/b)
"""

import math
from typing import Any

from mct1evo.model.rates import cell_rates, uptake


def equilibrium(p: Any, glucose: float, lactate: float) -> tuple[float, float, float]:
    """Cells, mean MCT1 and its variance, in the observables' units. NaN where there is none."""
    # Above G* the drift −λ_G max(μ, 0) ends at μ = 0, where it vanishes.
    on_glucose, on_lactate, diffusion, drift = cell_rates(
        p, uptake(glucose, p.alpha_G, p.m), lactate, 0.0, glucose < p.G_star
    )
    selection = on_glucose + on_lactate
    if selection == 0:
        return math.nan, math.nan, math.nan
    if diffusion == 0 and drift > 0:  # nothing holds the drift back, and the cells die out
        return 0.0, math.nan, 0.0
    lag = drift / (2 * math.sqrt(diffusion * selection)) if drift else 0.0
    top_fitness = on_glucose + on_lactate**2 / selection
    growth = max(0.0, top_fitness - math.sqrt(diffusion * selection) - selection * lag**2)
    width = p.y_H - p.y_L
    return (
        growth / p.d if p.d else math.nan,
        p.y_L + width * (on_lactate / selection + lag),
        width**2 * math.sqrt(diffusion / selection),
    )
