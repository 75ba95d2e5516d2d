"""The config's sections `parameters` and `variants`."""
# ruff: noqa: RUF012

from collections.abc import Mapping
from keyword import iskeyword
from typing import Annotated, Any, Literal

from pydantic import AfterValidator, Field

from mct1evo.data import section as valid
from mct1evo.data.section import Section
from mct1evo.model.declaration import RATES, TERMS, VARIABLES
from mct1evo.model.errors import about
from mct1evo.model.events import check_own_name
from mct1evo.model.formulas import FUNCTIONS
from mct1evo.model.quantities import FACTOR_MEANING, parameter
from mct1evo.model.variants import MOST_STATES, variant_of

_WORDS = {*VARIABLES, *TERMS, *RATES, *FUNCTIONS, "starved", "lactate_users"}


def _own_name(name: str) -> str:
    if not (name[:1].isalpha() and name.isascii() and name.isidentifier() and len(name) <= 40):
        raise ValueError("use up to 40 letters, digits and _, a letter first")
    if name in _WORDS or iskeyword(name) or parameter(name).meaning != FACTOR_MEANING:
        raise ValueError(f"{name!r} means something else already: choose another name")
    return name


def _parameter_name(name: str) -> str:
    check_own_name(_own_name(name), "parameter")
    return name


def _few(states: dict[str, Any]) -> dict[str, Any]:
    if len(states) > MOST_STATES:
        raise ValueError(f"there are {len(states)}, and a variant may have {MOST_STATES}")
    return states


class OwnParameter(Section):
    unit: Annotated[str, Field(max_length=40)] = "1"
    meaning: Annotated[str, Field(max_length=200)] = "a parameter of a variant"
    mechanism: Literal["signalling", "fluctuation"] | None = None


class FurtherState(Section):
    start: str = "0"
    change: str
    fresh: str | None = None


class Variant(Section):
    states: Annotated[
        dict[Annotated[str, AfterValidator(_own_name)], FurtherState],
        valid.Removable,
        AfterValidator(_few),
    ] = {}
    rates: Annotated[dict[Annotated[str, valid.one_of(RATES, "rate")], str], valid.Removable] = {}


Parameters = Annotated[
    dict[Annotated[str, AfterValidator(_parameter_name)], OwnParameter], valid.Removable
]
Variants = Annotated[
    dict[Annotated[str, AfterValidator(valid.file_name)], Variant], valid.Removable
]


def declaration(
    name: str, variant: Variant, parameters: Mapping[str, OwnParameter]
) -> dict[str, Any]:
    """As plain data, with only the parameters that it uses, so that no other edit reruns it."""
    own = {key: p.model_dump() for key, p in parameters.items() if key not in variant.states}
    whole = {"name": name, "parameters": own} | variant.model_dump(exclude_none=True)
    with about(f"config: variants.{name}", "."):
        used = variant_of(whole).written
    return whole | {"parameters": {key: own[key] for key in sorted(used & {*own})}}
