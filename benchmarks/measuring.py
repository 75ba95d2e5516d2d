"""Timing, and the rows of the table that the benchmark prints."""

import time
from collections.abc import Callable
from statistics import median
from typing import Any, NamedTuple

import numpy as np

from mct1evo.model.parameters import Array


class Row(NamedTuple):
    work: str
    peer: str
    ours_seconds: float
    peer_seconds: float
    target: float
    faster: bool = True  # the target is a least speed-up; otherwise a most cost, in peers
    note: str = ""
    right: bool = True  # a quick answer is not enough

    @property
    def ratio(self) -> float:
        return (self.peer_seconds / self.ours_seconds) ** (1 if self.faster else -1)

    @property
    def met(self) -> bool:
        within = self.ratio >= self.target if self.faster else self.ratio <= self.target
        return within and self.right

    def __str__(self) -> str:
        words = "× faster" if self.faster else "× its time"
        cells = [self.work, self.peer, _duration(self.ours_seconds), _duration(self.peer_seconds)]
        cells += [
            f"{self.ratio:.{1 + (self.ratio < 1)}f}{words}",
            f"{self.target:g}: {'met' if self.met else 'MISSED'}",
        ]
        return f"| {' | '.join([*cells, self.note])} |"


HEADER = "| Work | Peer | Ours | Peer's | Ratio | Target | Checked |\n" + "|---" * 7 + "|"


def _duration(seconds: float) -> str:
    unit, factor = ("s", 1) if seconds >= 0.1 else ("ms", 1e3) if seconds >= 1e-3 else ("µs", 1e6)
    return f"{seconds * factor:.3g} {unit}"


def seconds(work: Callable[[], Any], calls: int = 1) -> float:
    began = time.perf_counter()
    for _ in range(calls):
        work()
    return (time.perf_counter() - began) / calls


def side_by_side(*works: Callable[[], Any], rounds: int = 7) -> list[float]:
    """The median time of each. They take turns, so that a busy machine slows all alike."""
    # The first call may compile.
    calls = [max(1, int(0.1 / min(seconds(work), seconds(work)))) for work in works]
    turns = [
        [seconds(work, n) for work, n in zip(works, calls, strict=True)] for _ in range(rounds)
    ]
    return [median(times) for times in zip(*turns, strict=True)]


def worst_error(values: Array, reference: Array) -> float:
    """Relative, but absolute for concentrations under 1 mM."""
    return float(np.max(np.abs(values - reference) / np.maximum(np.abs(reference), 1)))
