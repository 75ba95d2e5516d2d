"""Between the level x on which cells change, and what a cytometer reads.

With k = `bend`, a cell's own level is y = y_L + (y_H − y_L)(e^{kx} − 1)/(e^k − 1). It is read times
an independent factor of mean 1, which makes up the share `scatter` of the variance on day 0.
START_MEAN and START_VARIANCE are those that are read on day 0, before any sorting.
"""

from collections.abc import Callable, Mapping
from typing import Any

import numpy as np

from mct1evo.model.expressions import (
    Expr,
    absolute,
    evaluated,
    exp,
    less,
    log,
    most,
    names,
    sqrt,
    where,
)
from mct1evo.model.model import Model
from mct1evo.model.parameters import Array

LOW, HIGH, START_MEAN, START_VARIANCE = names("y_L y_H _start_mean _start_variance")
# Sorting moves the mean of what is read by this many sd, and keeps this share of its variance.
SORTED_SHIFT, SORTED_SPREAD = names("_sorted_shift _sorted_spread")
_SMALL = 1e-3
_FACTOR_SCORES = np.linspace(-5, 5, 401)


def _exprel(u: Expr) -> Expr:
    """(e^u − 1)/u, also at 0."""
    return where(
        less(absolute(u), _SMALL), 1 + u * (1 / 2 + u * (1 / 6 + u / 24)), (exp(u) - 1) / u
    )


def _logrel(u: Expr) -> Expr:
    """ln(1 + u)/u, also at 0."""
    return where(less(absolute(u), _SMALL), 1 - u * (1 / 2 - u * (1 / 3 - u / 4)), log(1 + u) / u)


class Cytometer:
    def __init__(self, model: Model) -> None:
        self._bend, scatter = model.widening("bend"), model.widening("scatter")
        self._own_share = most(1 - scatter, 1e-9)  # a Gaussian needs some width
        self._unit = (HIGH - LOW) / _exprel(self._bend)  # dy/dx at x = 0
        own_variance = self._own_share * START_VARIANCE
        self.factor_variance = scatter * START_VARIANCE / (START_MEAN**2 + own_variance)

    def level(self, x: Expr) -> Expr:
        return LOW + self._unit * x * _exprel(self._bend * x)

    def position(self, level: Expr) -> Expr:
        """The x of a level. It is no number below the lowest that a bent scale reaches."""
        straight = (level - LOW) / self._unit
        return straight * _logrel(self._bend * straight)

    def stretch(self, level: Expr) -> Expr:
        """dy/dx."""
        return self._unit + self._bend * (level - LOW)

    def behind(self, mean: Expr, variance: Expr) -> tuple[Expr, Expr]:
        """The mean and the variance of the Gaussian in x that is read like this."""
        own = (variance - self.factor_variance * mean**2) / (1 + self.factor_variance)
        return self._of_own(mean, own)

    def seeded(self) -> tuple[Expr, Expr]:
        """Those of x on day 0, before any sorting."""
        return self._of_own(START_MEAN, self._own_share * START_VARIANCE)

    def _of_own(self, mean: Expr, variance: Expr) -> tuple[Expr, Expr]:
        straight = variance / self.stretch(mean) ** 2
        bent = straight * _logrel(self._bend**2 * straight)
        return self.position(mean) - self._bend * bent / 2, bent

    def sorted(self) -> tuple[Expr, Expr]:
        """The same after it. A sorter acts on what it reads, and so less on x itself."""
        mean, variance = self.seeded()
        return (
            mean + SORTED_SHIFT * sqrt(self._own_share * variance),
            variance * (1 - self._own_share * (1 - SORTED_SPREAD)),
        )

    def read(self, mean: Expr, variance: Expr) -> tuple[Expr, Expr]:
        """The mean and the variance that are read of a Gaussian in x."""
        level = self.level(mean + self._bend * variance / 2)
        own = self.stretch(level) ** 2 * variance * _exprel(self._bend**2 * variance)
        return level, own + self.factor_variance * (level**2 + own)

    def density(
        self, over_x: Callable[[Array], Array], levels: Array, values: Mapping[str, Any]
    ) -> Array:
        """Of what is read, from a density over x. The cytometer's factor is log-normal."""
        factors, weights = self.factors(values)
        (level,) = names("_level")
        own = {**values, "_level": levels / factors[:, None]}
        x, stretch = evaluated([self.position(level), self.stretch(level)], own)
        reached = np.isfinite(x) & (stretch > 0)
        parts = over_x(np.where(reached, x, 0)) / np.where(reached, stretch, np.inf)
        return (weights / factors) @ parts

    def factors(self, values: Mapping[str, Any]) -> tuple[Array, Array]:
        """Those by which a cell may be read, and their chances."""
        if not (spread := np.log1p(evaluated([self.factor_variance], values)[0])):
            return np.ones(1), np.ones(1)
        weights = np.exp(-(_FACTOR_SCORES**2) / 2)
        return np.exp(np.sqrt(spread) * _FACTOR_SCORES - spread / 2), weights / weights.sum()
