"""Equations, and the columns of the rows of parameters that they are solved for."""

from collections.abc import Iterable, Mapping
from functools import cache
from typing import Any

from mct1evo.model.events import factor_names
from mct1evo.model.expressions import ZERO, Expr, name
from mct1evo.model.parameters import Array, to_row
from mct1evo.model.quantities import PARAMETERS, WIDENING, Parameter, factor, parameter
from mct1evo.model.variants import Variant, names_in, variant_of

_CULTURE = {"cells", "glucose", "lactate", "starved"}


class Model:
    """`model_for` makes one, and gives the same object for the same arguments."""

    def __init__(self, variant: Variant, others: tuple[str, ...], factors: frozenset[str]) -> None:
        self.variant, self.factors = variant, factors
        self.names = (*PARAMETERS, *others)  # the columns
        self.widened = [key for key in WIDENING if key in others and key not in factors]
        self.rates, self.states = variant.acting(set(variant.parameters) - set(others))

    @property
    def is_the_papers(self) -> bool:
        return not (self.variant.declared or self.widened)

    @property
    def has_a_culture(self) -> bool:
        """Whether any rate depends on the cell number or on the medium."""
        changes = (state.change for state in self.states.values())
        return bool(names_in([*self.rates.values(), *changes]) & _CULTURE)

    def parameter(self, key: str) -> Parameter:
        if key in self.factors:
            return factor(key)
        return self.variant.parameters.get(key) or parameter(key)

    def columns_of(self, mechanism: str) -> list[int]:
        return [i for i, key in enumerate(self.names) if self.parameter(key).mechanism == mechanism]

    def widening(self, key: str) -> Expr:
        return name(key) if key in self.widened else ZERO

    def row(self, parameters: Mapping[str, Any]) -> Array:
        return to_row(parameters, self.names[len(PARAMETERS) :], self.parameter)

    def by_name(self, rows: Array) -> dict[str, Array]:
        return {key: rows[..., column] for column, key in enumerate(self.names)}


def model_for(
    given: Iterable[str] = (),
    variant: Mapping[str, Any] | None = None,
    experiments: Iterable[Mapping[str, Any]] = (),
) -> Model:
    """For sets that hold the `given` parameters. `experiments` are the arguments of each."""
    equations = variant_of(variant)
    factors = frozenset(factor_names(e for own in experiments for e in own.get("events", ())))
    required = {key for key, declared in equations.parameters.items() if declared.off is None}
    others = sorted({*given, *required, *factors} - set(PARAMETERS))
    return _model(equations, tuple(others), factors)


_model = cache(Model)
