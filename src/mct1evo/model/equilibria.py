"""The equilibrium under constant glucose and lactate (Theorem S2.2 of the paper).

With growth a − b (x − X)², in rescaled units:

    ρ∞ = max(0, a − √(Φb) − Ψ²/(4Φ))/d      μ∞ = X + Ψ/(2√(Φb))      s∞ = √(Φ/b)
"""

from typing import Any

import numpy as np

from mct1evo.model.declaration import RATES
from mct1evo.model.expressions import coefficients, evaluated
from mct1evo.model.parameters import COLUMN, Array

_TERMS = [*coefficients(RATES["growth"], 3), RATES["fluctuation"], RATES["signalling"]]


def papers_rates(rows: Array, glucose: Any, lactate: Any, mean: float = 0.0) -> list[Array]:
    """The factors of 1, x and x² in the growth, the fluctuation Φ, and the signalling Ψ."""
    values = {name: rows[..., column] for name, column in COLUMN.items()}
    medium = {"glucose": glucose, "lactate": lactate, "starved": glucose < values["G_star"]}
    return evaluated(_TERMS, values | medium | {"x_mean": mean})


def equilibrium(rows: Array, glucose: Any, lactate: Any) -> Array:
    """Cells, mean MCT1 and its variance along a last axis. NaN where there is none."""
    # Above G* the drift −λ_G max(μ, 0) ends at μ = 0, where it vanishes.
    constant, linear, square, diffusion, drift = papers_rates(rows, glucose, lactate)
    low, high, crowding = (rows[..., COLUMN[name]] for name in ("y_L", "y_H", "d"))
    with np.errstate(all="ignore"):
        selection = np.where(square < 0, -square, np.nan)
        fittest, spreading = linear / (2 * selection), np.sqrt(diffusion * selection)
        lag = np.where(drift == 0, 0, drift / (2 * spreading))  # infinite if nothing holds it back
        growth = np.maximum(constant + selection * (fittest**2 - lag**2) - spreading, 0)
        cells = np.where(crowding > 0, growth / crowding, np.nan)
        mean = np.where(np.isinf(lag), np.nan, low + (high - low) * (fittest + lag))
    return np.stack(np.broadcast_arrays(cells, mean, (high - low) ** 2 * spreading / selection), -1)
