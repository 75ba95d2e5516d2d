"""What an optimiser needs, and what it gives back."""

from typing import NamedTuple, Protocol

from mct1evo.model.parameters import Array


class Residuals(Protocol):
    """R is half their sum of squares. `Objective` says what each method does."""

    @property
    def size(self) -> int: ...

    def residuals(self, units: Array) -> Array: ...

    def rough_residuals(self, units: Array) -> Array: ...

    def relaxed(self) -> "Residuals": ...


class Optimum(NamedTuple):
    score: float  # R, at the accuracy of the search
    units: Array


def best_of(optima: list[Optimum]) -> Optimum:
    return min(optima, key=lambda optimum: optimum.score)
