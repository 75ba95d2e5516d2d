"""Global search: least squares from random starts, then from hops away from the best optima."""

from collections.abc import Sequence

import numpy as np

from mct1evo.inference.optimisers.interface import Optimum, Residuals, best_of
from mct1evo.inference.optimisers.local import CONVERGED, minimise
from mct1evo.model.parameters import Array

RELAXED, ROUGH = 0.3, 0.02  # tolerances of the stages before the last
PROMISING = 1.2  # only a start within this factor of the best R so far is run to the end
ELITE = 6
REDRAWN = 0.3  # the share of its parameters that a hop draws anew


def multistart(
    objective: Residuals,
    rng: np.random.Generator,
    *,
    starts: int,
    hops: int,
    guesses: Sequence[Array] = (),
    tolerance: float = CONVERGED,
) -> list[Optimum]:
    """The end of each descent, in order: two from each guess, the random starts, the hops."""
    relaxed = objective.relaxed()
    found: list[Optimum] = []

    def descend(start: Array, *, relax: bool) -> None:
        if relax:
            start = minimise(relaxed, start, RELAXED).units
        end = minimise(objective, start, ROUGH if found else tolerance)
        if found and end.score < PROMISING * best_of(found).score:
            end = minimise(objective, end.units, tolerance)
        found.append(end)

    for guess in guesses:
        descend(guess, relax=False)
        descend(guess, relax=True)
    for index in range(starts):  # the two ways down favour different optima
        descend(rng.random(objective.size), relax=index % 2 == 1)
    for _ in range(hops):
        descend(_hop(found, rng), relax=True)
    return found


def _hop(found: list[Optimum], rng: np.random.Generator) -> Array:
    elite: list[Optimum] = []
    for optimum in sorted(found, key=lambda optimum: optimum.score):
        if len(elite) < ELITE and (not elite or optimum.score > 1.02 * elite[-1].score):
            elite.append(optimum)
    units = elite[int(len(elite) * rng.random() ** 2)].units
    return np.where(rng.random(len(units)) < REDRAWN, rng.random(len(units)), units)
