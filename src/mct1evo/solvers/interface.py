"""What a solver offers, so that any simulation or calibration can use either."""

from collections.abc import Sequence
from typing import Protocol

from mct1evo.model.experiments import Experiment
from mct1evo.model.parameters import Array

Run = tuple[Experiment, Array]  # and the days to report


class Solver(Protocol):
    """`days` rise from 0 or later; rows are those of `model.parameters.to_row`."""

    def attempt(self, rows: Array, experiment: Experiment, days: Array) -> Array:
        """Observables by (row, day, observable), all NaN for a row that fails. For optimisers."""

    def attempt_together(self, rows: Array, runs: Sequence[Run]) -> Array:
        """The same for several experiments, with their days laid end to end."""

    def solve(self, rows: Array, experiment: Experiment, days: Array) -> Array:
        """The same, but a failure raises SolverError with its cause."""

    def density(self, row: Array, experiment: Experiment, days: Array, levels: Array) -> Array:
        """n(t, y) by (day, MCT1 level), in cells per unit of fluorescence."""
