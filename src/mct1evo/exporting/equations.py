"""A model's moment equations, as text in the notation that SBML and PEtab share."""

import math
from collections import Counter
from collections.abc import Mapping, Sequence

from mct1evo.model import moments
from mct1evo.model.cytometer import Cytometer
from mct1evo.model.declaration import TERMS
from mct1evo.model.errors import InputError
from mct1evo.model.expressions import (
    ONE,
    TRACE,
    Expr,
    exp,
    fold,
    least,
    less,
    log,
    most,
    name,
    names,
    rebuilt,
    sqrt,
    substituted,
    walk,
)
from mct1evo.model.model import Model
from mct1evo.model.quantities import OBSERVABLES
from mct1evo.model.variants import State

LOG_CELLS, LOG_GLUCOSE, LACTATE = names("_log_cells _log_glucose lactate")
CELLS, GLUCOSE, ALPHA_G = names("cells glucose alpha_G")
NOTHING = 1e-100  # mM; stands for no glucose, which has no logarithm
_NOTATION = {
    "log": "ln({0})",
    "min": "piecewise({0}, lt({0}, {1}), {1})",
    "max": "piecewise({1}, lt({0}, {1}), {0})",
    "less": "lt({0}, {1})",
    "where": "piecewise({1}, {0}, {2})",
    **{function: f"{function}({{0}})" for function in ("exp", "sqrt", "abs")},
    **{sign: f"({{0}} {sign} {{1}})" for sign in "+-*/^"},
}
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


def share_below(distance: Expr, _height: Expr | None = None) -> Expr:
    """(1 + tanh u)/2 is written as 1/(1 + e^−2u)."""
    z, series = distance / sqrt(2 * moments.VARIANCE), 0 * ONE
    for coefficient in _ERF[::-1]:
        series = series * z**2 + coefficient
    return 1 / (1 + exp(least(-2 * z * series, 500)))


def _at_least_a_trace(level: Expr, half: Expr) -> Expr:
    """With no kink for a simulator to look for."""
    return sqrt(level**2 + (TRACE * half) ** 2)


def _smooth(part: Expr, *operands: Expr) -> Expr:
    if part.operation != "uptake":
        return rebuilt(part, *operands)
    level, half, exponent = operands
    size = _at_least_a_trace(level, half)
    return level / (size * (1 + (half / size) ** exponent))


def equations(model: Model, *, threshold: bool) -> tuple[dict[str, State], dict[str, Expr]]:
    """The states, and the observables that are none. The start is given by `_initial_*`."""
    starved = less(GLUCOSE, name("G_star")) if threshold else ONE
    known = {name("starved"): starved, name("lactate_users"): moments.lactate_users(share_below)}
    known |= {LACTATE: most(LACTATE, 0), TERMS["U_L"]: substituted([TERMS["U_L"]], known)[0]}

    def written(formula: Expr, more: Mapping[Expr, Expr] | None = None) -> Expr:
        return fold(substituted([formula], known | dict(more or {})), _smooth)[0]

    traced = _at_least_a_trace(GLUCOSE, ALPHA_G)
    use = written(model.rates["glucose_use"], {GLUCOSE: traced})
    gain = moments.lactate_gain(model, written)
    cells, glucose, lactate = names("_initial_cells _initial_glucose _initial_lactate")
    states = {
        LOG_CELLS.value: State(log(cells), written(moments.net_growth(model)), LOG_CELLS),
        LOG_GLUCOSE.value: State(log(glucose + NOTHING), -use * CELLS / traced, LOG_GLUCOSE),
        LACTATE.value: State(lactate, gain * CELLS, LACTATE),
    }
    for key, state in moments.cell_states(model).items():
        states[key] = state._replace(change=written(state.change))
    mean, variance = Cytometer(model).read(moments.MEAN, moments.VARIANCE)
    medium = {"cells": exp(LOG_CELLS), "glucose": exp(LOG_GLUCOSE)}
    return states, medium | {"mct1": mean, "mct1_variance": variance}


def observable(key: str) -> str:
    if not (derive := OBSERVABLES[key].derive):
        return key
    try:
        return as_text([derive({state: name(state) for state in OBSERVABLES})], {})[0]
    except (TypeError, AttributeError) as error:
        raise InputError(f"{key} cannot be written as a formula: {error}") from None


def as_text(
    formulas: Sequence[Expr], ids: Mapping[str, str], terms: dict[str, str] | None = None
) -> list[str]:
    """A long part that is used twice goes into `terms`, if given, and is then called by name."""
    uses = Counter(
        operand
        for part in walk(formulas)
        for operand in part.operands * (1 + (part.operation in ("min", "max")))
    )

    def visit(part: Expr, *operands: str) -> str:
        if part.operation == "name":
            return ids.get(part.value, part.value)
        if part.operation == "number":
            return f"({part.value!r})" if math.copysign(1, part.value) < 0 else repr(part.value)
        text = _NOTATION[part.operation].format(*operands)
        if terms is None or uses[part] < 2 or len(text) < 40 or part.operation == "less":
            return text
        terms[key := f"term_{len(terms) + 1}"] = text
        return key

    return fold(formulas, visit)
