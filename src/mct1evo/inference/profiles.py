"""Profile likelihoods: the lowest R with one parameter held at each of a range of values.

R is the negative log-likelihood, so the 95% interval is where it stays within χ²₁(0.95)/2 of its
minimum.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from statistics import NormalDist
from typing import Any, NamedTuple

import numpy as np
import xarray as xr

from mct1evo.inference.optimisers.interface import Optimum, Residuals, best_of
from mct1evo.inference.optimisers.local import minimise
from mct1evo.inference.optimisers.multistart import multistart
from mct1evo.inference.seeding import generator
from mct1evo.inference.space import Space
from mct1evo.model.labels import OWN_UNIT, labelled, score, text
from mct1evo.model.parameters import Array

THRESHOLD = NormalDist().inv_cdf(0.975) ** 2 / 2
TOLERANCE = 1e-3
HOPELESS = 30  # a walk ends this far above the minimum
BISECTIONS = 4
MAX_ROUNDS = 3


@dataclass(frozen=True)
class _Pinned:
    """The objective over the other parameters."""

    objective: Residuals
    index: int
    position: float

    @property
    def size(self) -> int:
        return self.objective.size - 1

    def whole(self, units: Array) -> Array:
        pinned = np.full((*units.shape[:-1], 1), self.position)
        return np.concatenate([units[..., : self.index], pinned, units[..., self.index :]], axis=-1)

    def residuals(self, units: Array) -> Array:
        return self.objective.residuals(self.whole(units))

    def rough_residuals(self, units: Array) -> Array:
        return self.objective.rough_residuals(self.whole(units))

    def relaxed(self) -> "_Pinned":
        return _Pinned(self.objective.relaxed(), self.index, self.position)


class Profile(NamedTuple):
    ends: list[Optimum]  # by rising position
    limits: tuple[float, float]  # in the unit cube; NaN on a side that is open up to the bound


def profile_all(objective: Residuals, optimum: Array, *, steps: int, seed: int) -> list[Profile]:
    centre = Optimum(0.5 * float(np.sum(objective.residuals(optimum[None]) ** 2)), optimum)
    for _ in range(MAX_ROUNDS):
        walkers = [
            _Walker(objective, index, centre, generator(seed, "profile", index))
            for index in range(objective.size)
        ]
        for walker in walkers:
            walker.walk(steps)
        best = best_of([end for walker in walkers for end in walker.ends])
        if best.score > centre.score - THRESHOLD / 10:
            break
        centre = minimise(objective, best.units)  # a better optimum than the fit: walk from there
    return [walker.finish(best.score) for walker in walkers]


class _Walker:
    def __init__(
        self, objective: Residuals, index: int, centre: Optimum, rng: np.random.Generator
    ) -> None:
        self.objective, self.index, self.centre, self.rng = objective, index, centre, rng
        self.ends = [centre]

    def position(self, end: Optimum) -> float:
        return float(end.units[self.index])

    def descend(self, position: float, neighbour: Optimum) -> Optimum:
        pinned = _Pinned(self.objective, self.index, position)
        start = np.delete(neighbour.units, self.index)
        end = minimise(pinned, start, TOLERANCE)
        if end.score > self.centre.score + THRESHOLD:  # a local optimum would fake a limit
            options: dict[str, Any] = {"starts": 1, "hops": 0, "tolerance": TOLERANCE}
            end = best_of(multistart(pinned, self.rng, guesses=[end.units], **options))
        self.ends.append(Optimum(end.score, pinned.whole(end.units)))
        return self.ends[-1]

    def walk(self, steps: int) -> None:
        for bound in (0.0, 1.0):
            last, start = self.centre, self.position(self.centre)
            count = int(np.ceil(abs(bound - start) * steps))
            for position in np.linspace(start, bound, count + 1)[1:]:
                last = self.descend(position, last)
                if last.score > self.centre.score + HOPELESS:
                    break

    def finish(self, lowest: float) -> Profile:
        ordered = sorted(self.ends, key=self.position)
        limits = self.limit(ordered, lowest), self.limit(ordered[::-1], lowest)
        return Profile(sorted(self.ends, key=self.position), limits)

    def limit(self, inwards: list[Optimum], lowest: float) -> float:
        """The outermost crossing of the threshold."""
        level = max(lowest + THRESHOLD, best_of(inwards).score)
        first = next(index for index, end in enumerate(inwards) if end.score <= level)
        if first == 0:
            return np.nan
        outside, inside = inwards[first - 1], inwards[first]
        for _ in range(BISECTIONS):
            middle = self.descend((self.position(inside) + self.position(outside)) / 2, inside)
            inside, outside = (middle, outside) if middle.score <= level else (inside, middle)
        # Near a minimum it is the root of the rise that is linear.
        rise = np.sqrt(np.clip([inside.score - lowest, outside.score - lowest], 0, 1e100))
        positions = [self.position(inside), self.position(outside)]
        return float(np.interp(np.sqrt(THRESHOLD), rise, positions))


def to_dataset(profiles: Sequence[Profile], space: Space, fit_score: float) -> xr.Dataset:
    shape = len(profiles), max(len(profile.ends) for profile in profiles)
    values, scores = np.full(shape, np.nan), np.full(shape, np.nan)
    for index, (ends, _) in enumerate(profiles):
        values[index, : len(ends)] = space.values(np.array([end.units for end in ends]))[:, index]
        scores[index, : len(ends)] = [end.score for end in ends]
    lower, upper = space.values(np.array([profile.limits for profile in profiles]).T)
    sides = np.isfinite(lower).astype(int) + np.isfinite(upper)
    best = best_of([end for profile in profiles for end in profile.ends])
    variables = {
        "value": labelled(("parameter", "step"), values, OWN_UNIT, "value that is held"),
        "R": score(("parameter", "step"), scores),
        "lower": labelled("parameter", lower, OWN_UNIT, "95% limit; NaN if open to the bound"),
        "upper": labelled("parameter", upper, OWN_UNIT, "95% limit; NaN if open to the bound"),
        "verdict": text(
            "parameter", np.array(["flat", "one side", "both sides"])[sides], "where it is bounded"
        ),
        "threshold": labelled((), THRESHOLD, "1", "rise of R that ends the 95% interval"),
        "fit_R": score((), fit_score),
        "best_R": score((), best.score),
        "best_parameters": labelled(
            "parameter", space.values(best.units), OWN_UNIT, "the best point of any profile"
        ),
    }
    return xr.Dataset(variables, {"parameter": text("parameter", space.names, "free parameter")})
