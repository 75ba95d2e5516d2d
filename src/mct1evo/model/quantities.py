"""The name, symbol, unit and meaning of each parameter and observable, declared once."""

import math
import re
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np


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


MECHANISMS = SIGNALLING, FLUCTUATION = "signalling", "fluctuation"
PARAMETERS = {
    "gamma_G": Parameter(r"\gamma_G", "1/day", "top growth rate on glucose", log_scale=True),
    "gamma_L": Parameter(r"\gamma_L", "1/day", "top growth rate on lactate", log_scale=True),
    "alpha_G": Parameter(
        r"\alpha_G", "mM", "glucose at half uptake", positive=True, log_scale=True
    ),
    "alpha_L": Parameter(
        r"\alpha_L", "mM", "lactate at half uptake", positive=True, log_scale=True
    ),
    "d": Parameter("d", "1/(cell day)", "death rate from crowding", log_scale=True),
    "kappa_G": Parameter(r"\kappa_G", "mM/(cell day)", "glucose consumption", log_scale=True),
    "kappa_L": Parameter(r"\kappa_L", "mM/(cell day)", "lactate production", log_scale=True),
    "eta_L": Parameter(r"\eta_L", "mM/cell", "lactate used for each new cell", log_scale=True),
    "beta": Parameter(
        r"\beta",
        "1/day",
        "base rate of fluctuation (FEC)",
        off=0,
        log_scale=True,
        mechanism=FLUCTUATION,
    ),
    "lambda_L": Parameter(
        r"\lambda_L", "1/day", "top rate of MCT1 rise by signalling", off=0, mechanism=SIGNALLING
    ),
    "y_L": Parameter("y_L", "a.u.", "fittest MCT1 level on glucose"),
    "y_H": Parameter("y_H", "a.u.", "fittest MCT1 level on lactate"),
    "zeta": Parameter(
        r"\zeta", "1", "boost of fluctuation by lactate", off=0, mechanism=FLUCTUATION
    ),
    "m": Parameter("m", "1", "Hill coefficient of glucose uptake", positive=True),
    "c": Parameter("c", "1", "Hill coefficient of lactate uptake", positive=True),
    "lambda_G": Parameter(
        r"\lambda_G", "1/day", "rate of MCT1 fall by signalling", off=0, mechanism=SIGNALLING
    ),
    "G_star": Parameter("G^*", "mM", "glucose above which lactate is not used", off=math.inf),
}


def symbol_of(name: str) -> str:
    return r"\mathrm{" + name.replace("_", r"\_") + "}"


# Ways in which a distribution widens without fluctuation. At 0 they give the paper's model back.
WIDENING = {
    name: Parameter(symbol_of(name), "1", meaning, off=0, mechanism=mechanism, most=most)
    for name, meaning, mechanism, most in (
        ("unevenness", "sd of the cells' own strengths of signalling", SIGNALLING, math.inf),
        ("scatter", "share of the day-0 variance that staining and cell size make", "", 1),
        ("bend", "how far the scale on which cells change is logarithmic", "", 20),
    )
}
# Of an uncertain start. Those of further experiments have a number after their name.
START = {
    "start_mct1": ("a.u.", "mean MCT1 on day 0"),
    "start_cv": ("1", "sd of MCT1 over its mean on day 0"),
}
FACTOR_MEANING = "factor by which an event scales a parameter"


def factor(name: str) -> Parameter:
    return Parameter(symbol_of(name), "1", FACTOR_MEANING, log_scale=True)


def parameter(name: str) -> Parameter:
    """One of ours, or else a factor that the user has named in an event's `scale`."""
    if start := START.get(re.sub(r"_\d+$", "", name)):
        return Parameter(symbol_of(name), *start, positive=True, log_scale=True)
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
