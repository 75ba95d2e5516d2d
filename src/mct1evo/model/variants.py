"""The paper's model with rates replaced and states added, from the formulas of a config."""

import json
from collections.abc import Collection, Iterable, Mapping
from difflib import get_close_matches
from functools import cache, partial
from typing import Any, NamedTuple

from mct1evo.model.declaration import HIGHEST_DEGREE, RATES, TERMS, VARIABLES
from mct1evo.model.errors import InputError
from mct1evo.model.expressions import ONE, ZERO, Expr, name, substituted
from mct1evo.model.formulas import parse
from mct1evo.model.quantities import MECHANISMS, PARAMETERS, Parameter, symbol_of

MOST_STATES = 6
_DEGREES = ("constant", "at most linear", "at most quadratic")


class State(NamedTuple):
    start: Expr
    change: Expr  # in a day
    fresh: Expr  # its value after a medium change


class _FormulaError(InputError):
    """It names its key already."""


class Variant:
    """`declared` holds the config's `states` and `rates`, and `parameters` that they may use."""

    def __init__(self, declared: Mapping[str, Any]) -> None:
        self.declared = declared
        self.parameters = {
            key: Parameter(
                symbol_of(key),
                own["unit"],
                own["meaning"],
                off=0 if own.get("mechanism") else None,
                log_scale=True,
                mechanism=own.get("mechanism") or "",
            )
            for key, own in declared.get("parameters", {}).items()
        }
        self.beyond_gaussian = ""  # the key and the place at which the exact solver has to give up
        self.written: set[str] = set()  # the names in its formulas
        self._reading: list[str] = []
        self.rates: dict[str, Expr] = {}
        for rate in RATES:
            self._rate(rate)
        self.states = {key: self._state(key, own) for key, own in self._states.items()}
        self.states["t"] = State(ZERO, ONE, name("t"))

    @property
    def _states(self) -> Mapping[str, Mapping[str, str]]:
        return self.declared.get("states", {})

    def _rate(self, rate: str) -> Expr:
        if (text := self.declared.get("rates", {}).get(rate)) is None:
            return self.rates.setdefault(rate, RATES[rate])
        if rate in self._reading:
            circle = " → ".join([*self._reading[self._reading.index(rate) :], rate])
            raise LookupError(f"the rates are defined by each other: {circle}")
        if rate not in self.rates:
            self._reading.append(rate)
            self.rates[rate] = self._read(f"rates.{rate}", text, HIGHEST_DEGREE[rate], own=rate)
            self._reading.pop()
        return self.rates[rate]

    def _state(self, key: str, own: Mapping[str, str]) -> State:
        def level(part: str) -> Expr:
            return self._read(f"states.{key}.{part}", own[part], 0, constant=True)

        change = self._read(f"states.{key}.change", own["change"], 0)
        return State(level("start"), change, level("fresh") if "fresh" in own else name(key))

    def _read(self, key: str, text: str, degree: int, **context: Any) -> Expr:
        try:
            value, places = parse(text, partial(self._meaning, **context))
        except _FormulaError:
            raise
        except InputError as error:
            raise _FormulaError(f"{key}: {error}") from None
        if value.degree > degree and not self.beyond_gaussian:
            place = next(place for part, place in places.items() if part.degree > degree)
            self.beyond_gaussian = (
                f"{key}: {place}: a Gaussian stays one only if this is {_DEGREES[degree]} in x"
            )
        return value

    def _meaning(self, word: str, own: str = "", constant: bool = False) -> Expr:
        self.written.add(word)
        parameters, changing = [*self.parameters, *PARAMETERS], [*VARIABLES, *self._states]
        known = [*parameters, *changing, *TERMS, *RATES]
        if word not in known:
            close = [other for other in known if other.lower() == word.lower()]
            close += get_close_matches(word, known, n=1)
            hint = f"did you mean {close[0]}?" if close else "declare it under `parameters`"
            raise LookupError(f"unknown name ({hint})")
        if constant and word not in parameters:
            raise LookupError("only numbers and parameters may stand here")
        if word in RATES:
            return RATES[word] if word == own else self._rate(word)
        return TERMS.get(word) or name(word)

    def acting(self, off: Collection[str] = ()) -> tuple[dict[str, Expr], dict[str, State]]:
        """The rates with these parameters off, and the states that still move them."""
        zeros = {name(key): ZERO for key in off if key != "G_star"}
        zeros |= {name("starved"): ONE} if "G_star" in off else {}
        states = {key: State(*substituted(own, zeros)) for key, own in self.states.items()}
        idle = set(states)
        while True:  # those that start at 0 and stay there
            stilled = zeros | dict.fromkeys(map(name, idle), ZERO)
            moving = {key for key in idle if {*substituted(states[key], stilled)} != {ZERO}}
            if not moving:
                break
            idle -= moving
        rates = dict(zip(self.rates, substituted([*self.rates.values()], stilled), strict=True))
        states = {key: State(*substituted(own, stilled)) for key, own in states.items()}
        used = names_in(rates.values())
        for _ in states:
            used |= names_in(states[key].change for key in used & {*states})
        return rates, {key: own for key, own in states.items() if key in used}

    def mechanisms(self, off: Collection[str]) -> list[str]:
        """Those that can change the marker, with these parameters off."""
        rates, _ = self.acting(off)
        return [mechanism for mechanism in MECHANISMS if rates[mechanism] is not ZERO]


def names_in(formulas: Iterable[Expr]) -> set[str]:
    return {word for formula in formulas for word in formula.names}


def variant_of(declared: Mapping[str, Any] | None) -> Variant:
    """One object for equal declarations. None is the paper's model."""
    return _variant(json.dumps(declared or {}))


@cache
def _variant(text: str) -> Variant:
    return Variant(json.loads(text))
