"""The config's sections on the measurements. config/config.yaml says what each key means."""

from typing import Annotated, Literal

from pydantic import BeforeValidator, Field

from mct1evo.data.section import Deviations, Removable, Section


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


class Noise(Section):
    relative_floor: Annotated[float, Field(ge=0, le=1)] = 0
    absolute_floor: Deviations = {}
    fixed: Deviations = {}
