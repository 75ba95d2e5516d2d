"""The config's sections on the measurements. config/config.yaml says what each key means."""

from typing import Annotated, Literal

from pydantic import AfterValidator, BeforeValidator, Field, FiniteFloat

from mct1evo.data.section import Deviations, Removable, Section


def _ordered(gate: tuple[float | None, float | None]) -> tuple[float | None, float | None]:
    low, high = gate
    if low is not None and high is not None and not low < high:
        raise ValueError(f"the lower limit {low:g} must be below the upper {high:g}")
    return gate


Limit = FiniteFloat | None
Gate = Annotated[tuple[Limit, Limit], AfterValidator(_ordered)]


class Cytometry(Section):
    channel: str | None = None
    dataset: Annotated[int, Field(ge=1)] | None = None
    gates: Annotated[dict[str, Gate], Removable] = {}
    compensate: bool = False
    folder: str | None = None


class Data(Section):
    file: str = "resources/measurements.xlsx"
    cell_line: str | None = None
    sheet: str | list[str] | None = None
    columns: Annotated[dict[str, str], Removable] = {}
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
