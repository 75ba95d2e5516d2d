"""A model's rates, compiled for the grid."""

from functools import cache
from typing import NamedTuple

from mct1evo.model.expressions import (
    ZERO,
    Expr,
    coefficients,
    less,
    name,
    names,
    substituted,
    walk,
    where,
)
from mct1evo.model.model import Model
from mct1evo.solvers.native import Function, compiled, guarded

# The scheme's `culture` holds these, and then the further states.
CULTURE = ("cells", "x_mean", "x_variance", "lactate_users", "glucose", "lactate")
MEDIUM = CULTURE.index("glucose")
X, RESPONSE, CELLS, MEAN, GLUCOSE, THRESHOLD = names("x _response cells x_mean glucose G_star")


class Terms(NamedTuple):
    """Addresses of code.

    Without `at_point`, `shared` gives the factors of 1, x and x² in growth − death, the drift, the
    diffusion, and the slopes from glucose on. With it, `shared` gives `outputs` values for that. It
    gets x and the cell's response too, and gives growth − death, and then the same from the drift.
    """

    shared: int
    outputs: int
    at_point: int = 0


@cache
def terms_of(model: Model) -> Terms:
    rates, culture = model.rates, [*CULTURE, *model.states]
    drift = rates["signalling"]
    if "unevenness" in model.widened:
        drift += (RESPONSE - 1) * substituted([drift], {X: MEAN})[0]
    medium = [-rates["glucose_use"], rates["lactate_made"] - rates["lactate_used"]]
    slopes = [rate * CELLS for rate in medium] + [state.change for state in model.states.values()]
    formulas = [rates["growth"] - rates["death"], drift, rates["fluctuation"], *slopes]
    net, *others = formulas = guarded(formulas, {name("starved"): less(GLUCOSE, THRESHOLD)})
    used = {word for formula in formulas for word in formula.names}
    even = not any(other.degree for other in others) and not used & {"_response", "x_variance"}
    if even and net.degree <= 2:
        shared = [*coefficients(net, 3), *others]
        return Terms(compiled(Function(shared, model.names, culture))[0], len(shared))
    parts = _same_for_all_cells(formulas)
    stored = {part: name(f"_{index}") for index, part in enumerate(parts)}
    shared = [where(part, 1, ZERO) if part.operation == "less" else part for part in parts]
    first, second = compiled(
        Function(shared, model.names, culture),
        Function(
            substituted(formulas, stored), [n.value for n in stored.values()], ["x", "_response"]
        ),
    )
    return Terms(first, len(shared), second)


def _same_for_all_cells(formulas: list[Expr]) -> list[Expr]:
    """The largest such parts, which are worked out once for each step."""

    def varies(part: Expr) -> bool:
        return bool(part.names & {"x", "_response"})

    parts = [
        *formulas,
        *(each for part in walk(formulas) if varies(part) for each in part.operands),
    ]
    return list(dict.fromkeys(part for part in parts if part.names and not varies(part)))
