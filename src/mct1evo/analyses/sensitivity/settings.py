"""Sobol indices of the main model's observables."""

from collections.abc import Iterator
from typing import Annotated

from pydantic import Field, field_validator

from mct1evo.analyses.interface import Figure, Need, Output, Switchable, Table, Text
from mct1evo.analyses.scope import Scope
from mct1evo.data.section import count
from mct1evo.model.quantities import OBSERVABLES

FIGURE = """The share of each observable's variance in which a parameter takes part, when all
parameters vary independently over the ranges in the table."""
TABLE = "First-order (S1) and total (ST) Sobol indices, and the ranges they were taken over."


class Settings(Switchable):
    title = "What drives the outcome?"
    needs = (Need.MODEL,)

    samples: Annotated[int, count(8, 16_384)] = 1024
    spread: Annotated[float, Field(gt=0, lt=1)] = 0.2

    @field_validator("samples")
    @classmethod
    def _power_of_two(cls, samples: int) -> int:
        if samples.bit_count() != 1:
            raise ValueError(f"must be a power of two, not {samples}")
        return samples

    def seconds(self, scope: Scope) -> float:
        return scope.calibrations[scope.main].descent_seconds(self.samples / 20)

    def outputs(self, scope: Scope) -> Iterator[Output]:
        inputs = {"result": "results/analysis/sensitivity.nc"}
        measured = {"measured": [name for name in OBSERVABLES if name in scope.measured]}
        yield Text("findings", "summary.findings", inputs, "", measured)
        yield Figure("analysis/sensitivity", "figure.totals", inputs, FIGURE, measured)
        yield Table("sensitivity", "summary.table", inputs, TABLE)
