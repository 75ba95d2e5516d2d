"""The moment equations as formulas. The rates come from running model/rates.py on symbols."""

import math
from collections.abc import Callable, Mapping
from types import FunctionType, SimpleNamespace
from typing import Any

from sympy import Expr, Function, Symbol, sqrt

from mct1evo.model import rates
from mct1evo.model.errors import InputError
from mct1evo.model.quantities import OBSERVABLES

# By their names in SBML, and unknown to SymPy, so that it does not rewrite them.
exp, ln, tanh, piecewise, less = map(Function, ("exp", "ln", "tanh", "piecewise", "lt"))

# The mean and the variance are those of the rescaled level x. Logarithms keep it all smooth.
STATE = log_cells, log_glucose, lactate, mean, variance = tuple(
    map(Symbol, ("log_cells", "log_glucose", "lactate", "x_mean", "x_variance"))
)
NOTHING = 1e-100  # mM; stands for no glucose, which has no logarithm

# SBML has no erf. The tanh of this odd polynomial is within 1e-7 of it.
_ERF = (
    1.12837982,
    0.102764399,
    -1.81815171e-4,
    -6.28016378e-4,
    9.06037034e-5,
    -6.13547845e-6,
    1.67779447e-7,
)


def _erf(z: Expr) -> Expr:
    return tanh(sum(c * z ** (2 * power + 1) for power, c in enumerate(_ERF)))


def _uptake_per_mm(concentration: Expr, half: Expr, exponent: Expr) -> Expr:
    """U over the concentration. It levels off at TRACE, with no kink for a solver to look for."""
    size = sqrt(concentration**2 + (rates.TRACE * half) ** 2)
    return 1 / (size * (1 + (half / size) ** exponent))


def _where(condition: Any, then: Any, otherwise: Any) -> Any:
    return then if condition is True else piecewise(then, condition, otherwise)


_ON_SYMBOLS = {
    "math": SimpleNamespace(exp=exp, log=ln, sqrt=sqrt, pi=math.pi),
    "where": _where,
    "min": lambda a, b: piecewise(a, less(a, b), b),
    "max": lambda a, b: piecewise(b, less(a, b), a),
    "uptake": lambda level, *shape: level * _uptake_per_mm(level, *shape),
}


def _formulas(function: Callable[..., Any], *arguments: Any) -> Any:
    """What a function gives for symbols, with our versions of the functions that it calls."""
    same = FunctionType(
        function.__code__, function.__globals__ | _ON_SYMBOLS, closure=function.__closure__
    )
    try:
        return same(*arguments)
    except (TypeError, AttributeError) as error:
        raise InputError(f"{function.__name__} cannot be written as a formula: {error}") from None


def equations(
    parameters: Mapping[str, Expr], *, threshold: bool
) -> tuple[dict[Symbol, Expr], dict[Symbol, Expr]]:
    """The named terms, each after those it uses, and the slope of each state."""
    p, terms = SimpleNamespace(**parameters), {}

    def term(name: str, formula: Expr) -> Symbol:
        terms[Symbol(name)] = formula
        return Symbol(name)

    cells, glucose = term("cells", exp(log_cells)), term("glucose", exp(log_glucose))
    appetite = term("glucose_uptake_per_mM", _uptake_per_mm(glucose, p.alpha_G, p.m))
    uptake = term("glucose_uptake", appetite * glucose)
    starved = less(glucose, p.G_star) if threshold else True
    a, b, diffusion, drift = map(
        term,
        ("growth_on_glucose", "growth_on_lactate", "diffusion", "drift"),
        _formulas(rates.cell_rates, p, uptake, lactate, mean, starved),
    )
    # ∫₀² x (2 − x) n dx, for a Gaussian of mass 1.
    low = term("z_low", mean / sqrt(2 * variance))
    high = term("z_high", (2 - mean) / sqrt(2 * variance))
    edges = sqrt(variance / (2 * math.pi)) * ((2 - mean) * exp(-(low**2)) + mean * exp(-(high**2)))
    fitness = mean * (2 - mean) - variance
    users = term("lactate_users", fitness * (_erf(low) + _erf(high)) / 2 + edges)
    return terms, {
        log_cells: a * (1 - mean**2 - variance) + b * fitness - p.d * cells,
        log_glucose: _formulas(rates.medium_rates, p, cells, appetite, 0)[0],
        lactate: _formulas(rates.medium_rates, p, cells, uptake, b * cells * users)[1],
        mean: 2 * variance * (b - (a + b) * mean) + drift,
        variance: 2 * diffusion - 2 * (a + b) * variance**2,
    }


def state_from(observed: Mapping[str, Expr]) -> dict[Symbol, Expr]:
    low, width = Symbol("y_L"), Symbol("y_H") - Symbol("y_L")
    return {
        log_cells: ln(observed["cells"]),
        log_glucose: ln(observed["glucose"] + NOTHING),
        lactate: observed["lactate"],
        mean: (observed["mct1"] - low) / width,
        variance: observed["mct1_variance"] / width**2,
    }


def mct1_terms() -> dict[Symbol, Expr]:
    """With the terms of `equations`, each of the five observables then has its own name."""
    low, width = Symbol("y_L"), Symbol("y_H") - Symbol("y_L")
    return {Symbol("mct1"): low + width * mean, Symbol("mct1_variance"): width**2 * variance}


def observable(name: str) -> Expr:
    if derive := OBSERVABLES[name].derive:
        return _formulas(derive, {state: Symbol(state) for state in OBSERVABLES})
    return Symbol(name)


def as_text(formula: Any) -> str:
    """In the notation that SBML and PEtab share."""
    return str(formula).replace("**", "^")
