"""A lab, simulated cell by cell. It shares no code with the model or the solvers, on purpose.

Each simulated cell stands for a number of real ones, which grows at its own rate.
"""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from mct1evo.analyses.readings import Errors, simulated_readings
from mct1evo.analyses.trust.kinds import RANGES

Array = NDArray[np.float64]
CELLS, EVENTS, STEP = 20_000, 5_000, 0.02  # simulated, read of a sample, and days
START = {"cells": 1.5e6, "glucose": 5.5, "lactate": 1.6, "mct1": 15_500.0}
ERRORS = {
    "cells": Errors(replicate=0.03, day=0.05),
    "glucose": Errors(replicate=0.03, day=0.05, floor=0.3),
    "lactate": Errors(replicate=0.03, day=0.05, floor=0.3),
    "mct1": Errors(replicate=0.03, day=0.05),
    "mct1_variance": Errors(replicate=0.015, day=0.025),  # of the sd, beside the gain's
}
UNLIKE_ERRORS = {
    name: own._replace(freedom=3, floor=START.get(name, 0)) for name, own in ERRORS.items()
}
OWN_RATES = ("gamma_G", "gamma_L", "d", "kappa_G", "eta_L", "lambda_L", "beta")  # of a culture


class Lab:
    """Levels are in units of the marker's start."""

    def __init__(self, kind: str, truth: Sequence[str], rng: np.random.Generator) -> None:
        self.kind, self.rng = kind, rng
        self.p = {name: float(np.exp(rng.uniform(*np.log(ends)))) for name, ends in RANGES.items()}
        self.p["kappa_L"] = self.p["lactate_yield"] * self.p["kappa_G"]
        self.p["lambda_L"] *= "signalling" in truth
        self.p["beta"] *= "fluctuation" in truth
        self.log_scale = kind in ("log_normal", "selection_alone")
        self.cv = self.p["cv"] * (2 if self.log_scale else 1)

    def _spread(self, cv: float, count: int) -> Array:
        """Log-normal factors of mean 1."""
        variance = np.log1p(cv**2)
        return self.rng.lognormal(-variance / 2, np.sqrt(variance), count)

    def _seeded(self, count: int) -> tuple[Array, Array]:
        """Each cell's level, and its strength of response."""
        rng, strength = self.rng, np.ones(count)
        levels = self._spread(self.cv, count) if self.log_scale else rng.normal(1, self.cv, count)
        if self.kind == "uneven":
            responding = rng.random(count) > 0.1 * self.p["severity"]
            strength = responding * self._spread(0.4, count) / responding.mean()
        return levels, strength

    def _read(self, levels: Array) -> Array:
        rng, severity = self.rng, self.p["severity"]
        if self.kind == "staining":
            return levels * self._spread(0.1 * severity, len(levels))
        if self.kind == "doublets":
            return levels + rng.permutation(levels) * (rng.random(len(levels)) < 0.02 * severity)
        if self.kind == "background":
            return levels + 0.1 * severity**1.5 * self._spread(0.6, len(levels))
        return levels

    def _fitness(self, levels: Array) -> tuple[Array, Array]:
        """On glucose and on lactate."""
        low, high = self.p["low"], self.p["high"]
        x = (levels - low) / (high - low)
        if self.log_scale:
            x = np.log(levels / low) / np.log(high / low)
        if self.kind == "no_change":
            x = np.full(len(levels), 0.3)
        if self.kind == "other_fitness":
            return np.exp(-np.abs(x)), np.tanh(2 * np.maximum(x, 0))
        return 1 - x**2, 1 - (1 - x) ** 2

    def _moved(self, levels: Array, push: Array, diffusion: float) -> Array:
        noise = self.rng.standard_normal(len(levels)) * np.sqrt(2 * STEP)
        if self.log_scale:
            return levels * np.exp(0.7 * (push * STEP + np.sqrt(diffusion) * noise))
        if self.kind == "proportional":
            push = 0.7 * push * levels
        if self.kind == "steady_state" and diffusion:  # each cell forgets its place in two days
            push, diffusion = push - 0.5 * (levels - levels.mean()), 0.5 * self.cv**2
        return levels + push * STEP + np.sqrt(diffusion) * noise

    def _sorted(self, part: Mapping[str, float]) -> tuple[Array, Array]:
        side, share = next(iter(part.items()), ("top", 1))
        levels, strength = self._seeded(round(CELLS / share))
        first = {"bottom": 0, "middle": (len(levels) - CELLS) // 2, "top": len(levels) - CELLS}[
            side
        ]
        kept = np.argsort(self._read(levels))[first : first + CELLS]
        return levels[kept], strength[kept]

    def course(
        self, rates: Mapping[str, float], protocol: Mapping[str, Any], days: Sequence[float]
    ) -> list[Any]:
        """For each day the cell number, glucose, lactate, and the levels of a fair sample."""
        p, rng, start = dict(rates), self.rng, START | protocol.get("initial", {})
        levels, strength = self._sorted(protocol.get("sorted", {}))
        counts, medium = np.full(CELLS, start["cells"] / CELLS), dict(start)
        actions = [*protocol.get("medium_changes", ()), *protocol.get("events", ())]
        stages, found = np.zeros(2), []
        for step in range(round(days[-1] / STEP) + 1):
            if step in (round(day / STEP) for day in days):
                sample = rng.choice(levels, CELLS, p=counts / counts.sum())
                found.append((counts.sum(), medium["glucose"], medium["lactate"], sample))
            for action in (each for each in actions if round(each["day"] / STEP) == step):
                for name in ("glucose", "lactate"):
                    medium[name] = action.get(name, medium[name]) + action.get("add", {}).get(
                        name, 0
                    )
                counts = counts * action.get("keep_cells", 1)
                if "scale" in action:  # a real drug does not do just what its label says
                    p = dict(rates) | {
                        n: rates[n] * f ** rng.uniform(0.7, 1.1) for n, f in action["scale"].items()
                    }
            on_glucose = 1 - 1 / (1 + (medium["glucose"] / p["alpha_G"]) ** p["m"])
            on_lactate = 1 - 1 / (1 + (medium["lactate"] / p["alpha_L"]) ** p["c"])
            if self.kind == "fed_control":
                on_lactate /= 1 + (medium["glucose"] / p["threshold"]) ** 4
            stages += STEP * 3 / p["severity"] * (np.array([on_lactate, stages[0]]) - stages)
            signal = stages[1] if self.kind == "delayed" else on_lactate
            with_glucose, with_lactate = self._fitness(levels)
            births = p["gamma_L"] * on_lactate * with_lactate
            used = min(STEP * p["kappa_G"] * on_glucose * counts.sum(), medium["glucose"])
            eaten = STEP * p["eta_L"] * (counts @ np.maximum(births, 0))
            medium["glucose"] -= used
            medium["lactate"] = max(medium["lactate"] + p["lactate_yield"] * used - eaten, 0)
            growth = p["gamma_G"] * on_glucose * with_glucose + births - p["d"] * counts.sum()
            counts = counts * np.exp(STEP * growth)
            diffusion = p["beta"] * (1 + p["zeta"] * on_lactate)
            levels = self._moved(levels, p["lambda_L"] * signal * strength, diffusion)
        return found

    def readings(
        self, protocol: Mapping[str, Any], days: Sequence[float], replicates: int
    ) -> dict[str, Array]:
        """Return each observable, of shape (day, replicate)."""
        rng = self.rng
        if self.kind == "two_cultures":
            courses = [self.course(self._own_rates(), protocol, days) for _ in range(replicates)]
        else:
            courses = [self.course(self.p, protocol, days)] * replicates
        values, gain = [], START["mct1"]
        for cultures in zip(*courses, strict=True):
            tubes = [gain * self._read(rng.choice(sample, EVENTS)) for *_, sample in cultures]
            pairs = zip(cultures, tubes, strict=True)
            values.append([[*own[:3], tube.mean(), tube.var(ddof=1)] for own, tube in pairs])
            gain *= np.exp(0.05 * rng.standard_normal() * (self.kind == "drifting_gain"))
        true = dict(zip(ERRORS, np.moveaxis(np.array(values), -1, 0), strict=True))
        errors = UNLIKE_ERRORS if self.kind == "unlike_errors" else ERRORS
        read = {n: np.maximum(v, 0) for n, v in simulated_readings(true, errors, rng).items()}
        if self.kind == "outliers":
            count, tube = ((rng.integers(len(days)), rng.integers(replicates)) for _ in range(2))
            read["cells"][count] /= 10
            read["mct1"][tube] *= 1.15
            read["mct1_variance"][tube] *= 4 * self.p["severity"]
        return read

    def _own_rates(self) -> dict[str, float]:
        factors = zip(OWN_RATES, self._spread(0.15, len(OWN_RATES)), strict=True)
        return self.p | {name: self.p[name] * factor for name, factor in factors}
