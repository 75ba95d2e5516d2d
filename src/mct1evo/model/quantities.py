"""The name, symbol, unit and meaning of each parameter and observable, declared once."""

import math
import re
import tomllib
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

PAPERS_MARKER = "MCT1"


@dataclass(frozen=True)
class Quantity:
    symbol: str  # matplotlib mathtext, without the dollar signs
    unit: str
    meaning: str


@dataclass(frozen=True)
class Parameter(Quantity):
    off: float | None = None  # the value that turns its mechanism off; None if it is required
    positive: bool = False  # zero makes the model undefined
    log_scale: bool = False  # searched and plotted on a log scale
    mechanism: str = ""  # the one of MECHANISMS that it belongs to
    most: float = math.inf


@dataclass(frozen=True)
class Observable(Quantity):
    # From a mapping of the states' arrays to its own; None for a state that the solvers follow.
    derive: Callable[[Mapping[str, Any]], Any] | None = None


MEANINGS_FILE = Path(__file__).with_name("meanings.toml")
_MEANINGS = tomllib.loads(MEANINGS_FILE.read_text("utf-8"))

MECHANISMS = SIGNALLING, FLUCTUATION = "signalling", "fluctuation"
PARAMETERS = {
    "gamma_G": Parameter(r"\gamma_G", "1/day", _MEANINGS["gamma_G"], log_scale=True),
    "gamma_L": Parameter(r"\gamma_L", "1/day", _MEANINGS["gamma_L"], log_scale=True),
    "alpha_G": Parameter(r"\alpha_G", "mM", _MEANINGS["alpha_G"], positive=True, log_scale=True),
    "alpha_L": Parameter(r"\alpha_L", "mM", _MEANINGS["alpha_L"], positive=True, log_scale=True),
    "d": Parameter("d", "1/(cell day)", _MEANINGS["d"], log_scale=True),
    "kappa_G": Parameter(r"\kappa_G", "mM/(cell day)", _MEANINGS["kappa_G"], log_scale=True),
    "kappa_L": Parameter(r"\kappa_L", "mM/(cell day)", _MEANINGS["kappa_L"], log_scale=True),
    "eta_L": Parameter(r"\eta_L", "mM/cell", _MEANINGS["eta_L"], log_scale=True),
    "beta": Parameter(
        r"\beta",
        "1/day",
        _MEANINGS["beta"],
        off=0,
        log_scale=True,
        mechanism=FLUCTUATION,
    ),
    "lambda_L": Parameter(
        r"\lambda_L", "1/day", _MEANINGS["lambda_L"], off=0, mechanism=SIGNALLING
    ),
    "y_L": Parameter("y_L", "a.u.", _MEANINGS["y_L"]),
    "y_H": Parameter("y_H", "a.u.", _MEANINGS["y_H"]),
    "zeta": Parameter(r"\zeta", "1", _MEANINGS["zeta"], off=0, mechanism=FLUCTUATION),
    "m": Parameter("m", "1", _MEANINGS["m"], positive=True),
    "c": Parameter("c", "1", _MEANINGS["c"], positive=True),
    "lambda_G": Parameter(
        r"\lambda_G", "1/day", _MEANINGS["lambda_G"], off=0, mechanism=SIGNALLING
    ),
    "G_star": Parameter("G^*", "mM", _MEANINGS["G_star"], off=math.inf),
}


def symbol_of(name: str) -> str:
    return r"\mathrm{" + name.replace("_", r"\_") + "}"


# Ways in which a distribution widens without fluctuation. At 0 they give the paper's model back.
WIDENING = {
    name: Parameter(symbol_of(name), "1", _MEANINGS[name], off=0, mechanism=mechanism, most=most)
    for name, mechanism, most in (
        ("unevenness", SIGNALLING, math.inf),
        ("scatter", "", 1),
        ("bend", "", 20),
    )
}
# The units of an uncertain start. Those of further experiments have a number after their name.
START = {
    "start_mct1": "a.u.",
    "start_cv": "1",
}
FACTOR_MEANING = "factor by which an event scales a parameter"


def factor(name: str) -> Parameter:
    return Parameter(symbol_of(name), "1", FACTOR_MEANING, log_scale=True)


def parameter(name: str) -> Parameter:
    """One of ours, or else a factor that the user has named in an event's `scale`."""
    if (start := re.sub(r"_\d+$", "", name)) in START:
        return Parameter(
            symbol_of(name), START[start], _MEANINGS[start], positive=True, log_scale=True
        )
    return PARAMETERS.get(name) or WIDENING.get(name) or factor(name)


def in_order(names: Iterable[str]) -> list[str]:
    """As in a solver's row: the paper's parameters, and then the others by name."""
    given = set(names)
    return [name for name in PARAMETERS if name in given] + sorted(given - set(PARAMETERS))


# In the order of the last axis of a solver's output: the five states, then any derived ones.
OBSERVABLES = {
    "cells": Observable(r"\rho", "cells", "cell number"),
    "glucose": Observable("G", "mM", "glucose"),
    "lactate": Observable("L", "mM", "lactate"),
    "mct1": Observable(r"\mu", "a.u.", "mean MCT1"),
    "mct1_variance": Observable(r"\sigma^2", "a.u.^2", "MCT1 variance"),
}
STATES = [name for name, observable in OBSERVABLES.items() if observable.derive is None]


def observed(states: Any) -> Any:
    """Every observable, from an array whose last axis runs over the states."""
    if len(STATES) == len(OBSERVABLES):
        return states
    named = dict(zip(STATES, np.moveaxis(states, -1, 0), strict=True))
    return np.stack([o.derive(named) if o.derive else named[n] for n, o in OBSERVABLES.items()], -1)
