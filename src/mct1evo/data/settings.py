"""The config's sections on the measurements. config/config.yaml says what each key means."""

import json
from typing import Annotated, Any, Literal

from pydantic import AfterValidator, BeforeValidator, Field, FiniteFloat

from mct1evo.data.section import Deviations, Removable, Section
from mct1evo.data.tables.description import parse_tables


def _ordered(gate: tuple[float | None, float | None]) -> tuple[float | None, float | None]:
    low, high = gate
    if low is not None and high is not None and not low < high:
        raise ValueError(f"the lower limit {low:g} must be below the upper {high:g}")
    return gate


def _described(tables: Any) -> Any:
    if not isinstance(tables or [], list | tuple):
        raise ValueError("should be a list, with a dash before each table")
    parse_tables(tables or [])
    return json.loads(json.dumps(tables or [], default=str))  # YAML makes dates of some labels


Limit = FiniteFloat | None
Gate = Annotated[tuple[Limit, Limit], AfterValidator(_ordered)]


class Workspace(Section):
    file: str
    population: str


class Cytometry(Section):
    channel: str | None = None
    dataset: Annotated[int, Field(ge=1)] | None = None
    gates: Annotated[dict[str, Gate], Removable] = {}
    compensate: bool = False
    clean: bool = False
    workspace: Workspace | None = None
    folder: str | None = None

    def marker_gate(self) -> dict[str, Any]:
        """Return the marker's channel, and the limits of the gate on it."""
        return {
            "channel": self.channel,
            "gate": [*self.gates.get(self.channel or "", (None, None))],
        }


class Data(Section):
    file: str = "resources/measurements.xlsx"
    cell_line: str | None = None
    tables: Annotated[list[dict[str, Any]], BeforeValidator(_described)] = []
    tables_for: str | None = None
    sheet: str | list[str] | None = None
    columns: Annotated[dict[str, str | list[str]], Removable] = {}
    units: Annotated[dict[str, str], Removable] = {}
    encoding: str | None = None
    decimal: Literal[".", ","] | None = None
    dates: Literal["day-first", "month-first"] | None = None
    start: Annotated[str, BeforeValidator(str)] | None = None  # YAML makes a date of it
    cytometry: Annotated[Cytometry, Removable] = Cytometry()


class Noise(Section):
    relative_floor: Annotated[float, Field(ge=0, le=1)] = 0
    absolute_floor: Deviations = {}
    fixed: Deviations = {}
