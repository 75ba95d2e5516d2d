"""The paper's model, declared once. Both solvers and the export are derived from it.

With x = (y − y_L)/(y_H − y_L), the density n(t, x) of cells has the mass ρ, and

    ∂n/∂t = ∂²(fluctuation n)/∂x² − ∂(signalling n)/∂x + (growth − death) n
    dG/dt = −glucose_use ρ
    dL/dt = (lactate_made − lactate_used) ρ

These formulas are read like a variant's, but have a few more words: `starved` holds while G < G*,
`lactate_users` is ∫₀² x (2 − x) n dx / ρ, and there are `uptake` and `where`.
"""

from mct1evo.model.expressions import Expr, name, uptake, where
from mct1evo.model.formulas import FUNCTIONS, parse

_TERMS = {
    "U_G": "uptake(glucose, alpha_G, m)",
    "U_L": "where(starved, uptake(lactate, alpha_L, c), 0)",
}
# Each is per cell and day, with its highest degree in x under which a Gaussian stays one.
_RATES = {
    "growth": ("gamma_G * U_G * (1 - x^2) + gamma_L * U_L * x * (2 - x)", 2),
    "death": ("d * cells", 2),
    "signalling": ("where(starved, lambda_L * U_L, -lambda_G * max(x_mean, 0))", 1),
    "fluctuation": ("beta * (1 + zeta * U_L)", 0),
    "glucose_use": ("kappa_G * U_G", 0),
    "lactate_made": ("kappa_L * U_G", 0),
    "lactate_used": ("eta_L * (gamma_L * U_L) * lactate_users", 0),
}
VARIABLES = ("t", "x", "x_mean", "x_variance", "cells", "glucose", "lactate")


def _read(text: str) -> Expr:
    functions = FUNCTIONS | {"uptake": (3, uptake), "where": (3, where)}
    return parse(text, lambda n: _read(_TERMS[n]) if n in _TERMS else name(n), functions).value


TERMS = {term: _read(text) for term, text in _TERMS.items()}
RATES = {rate: _read(text) for rate, (text, _) in _RATES.items()}
HIGHEST_DEGREE = {rate: degree for rate, (_, degree) in _RATES.items()}
