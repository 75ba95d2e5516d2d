"""How fast each optimiser lowers R, by evaluations and by time."""

import time
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np
import xarray as xr

from mct1evo.inference.optimisers.interface import Residuals
from mct1evo.inference.optimisers.search import search
from mct1evo.inference.seeding import generator
from mct1evo.model.labels import labelled, score, text
from mct1evo.model.parameters import Array


@dataclass
class _Log:
    began: float = field(default_factory=time.perf_counter)
    evaluations: int = 0
    best: float = np.inf
    records: list[tuple[float, float, float]] = field(default_factory=list)

    def record(self) -> None:
        self.records.append((self.evaluations, time.perf_counter() - self.began, self.best))


@dataclass(frozen=True)
class _Watched:
    """Counts every solve, the Jacobian's too. Only the true objective can set a record."""

    objective: Residuals
    log: _Log
    is_relaxed: bool = False

    @property
    def size(self) -> int:
        return self.objective.size

    def residuals(self, units: Array) -> Array:
        residuals = self.objective.residuals(units)
        self.log.evaluations += len(units)
        lowest = 0.5 * np.min(np.sum(residuals**2, axis=1))
        if lowest < self.log.best and not self.is_relaxed:
            self.log.best = lowest
            self.log.record()
        return residuals

    def rough_residuals(self, units: Array) -> Array:
        self.log.evaluations += len(units)
        return self.objective.rough_residuals(units)

    def relaxed(self) -> "_Watched":
        return replace(self, objective=self.objective.relaxed(), is_relaxed=True)


def progress(objective: Residuals, methods: list[Mapping[str, Any]], seed: int) -> xr.Dataset:
    """A record for each new best R, and one for the end, of each method's search."""
    names, records = [], []
    for method in methods:
        # A short search first, so that imports and compiling are not timed.
        warm_up: dict[str, Any] = {
            k: min(v, 2) if isinstance(v, int) else v for k, v in method.items()
        }
        search(objective, generator(seed, "warm-up"), **warm_up)
        log = _Log()
        search(_Watched(objective, log), generator(seed, "fit"), **method)
        log.record()
        names += [method["optimiser"]] * len(log.records)
        records += log.records
    evaluations, seconds, best = np.array(records).T
    return xr.Dataset(
        {
            "optimiser": text("record", names, "optimiser"),
            "evaluations": labelled("record", evaluations, "1", "model solves so far"),
            "seconds": labelled("record", seconds, "s", "time so far; differs from run to run"),
            "R": score("record", best),
        }
    )
