"""The config's description of what is done in an experiment."""
# ruff: noqa: RUF012

from typing import Annotated, Any, Literal, Self

from pydantic import Field, ValidationInfo, field_validator, model_validator

from mct1evo.data import section as valid
from mct1evo.data.section import Section
from mct1evo.model.events import check_own_name, check_scaled
from mct1evo.model.parameters import check_names, checked_value


class MediumChange(Section):
    day: valid.Amount
    glucose: valid.Amount
    lactate: valid.Amount


class Addition(Section):
    glucose: valid.Amount = 0
    lactate: valid.Amount = 0


class Event(Section):
    day: valid.Amount
    add: Addition = Addition()
    keep_cells: valid.Share = 1
    scale: dict[str, Any] | None = None

    @field_validator("scale")
    @classmethod
    def _possible(cls, scale: dict[str, Any] | None, info: ValidationInfo) -> dict[str, Any] | None:
        if info.context is not None:  # the config's own `parameters`
            check_names(scale or {}, info.context)
        check_scaled(scale or {})
        return scale and {name: _factor(name, given) for name, given in scale.items()}

    @model_validator(mode="after")
    def _does_something(self) -> Self:
        if set(self.plain()) == {"day"}:
            raise ValueError("it needs add, keep_cells or scale (`scale: {}` ends a scale)")
        return self

    def plain(self) -> dict[str, Any]:
        return self.model_dump(exclude_unset=True, exclude_none=True)


def _factor(parameter: str, given: Any) -> float | str:
    if isinstance(given, str) and given[:1].isalpha():
        check_own_name(given)
        return given
    return checked_value(parameter, given, f"the factor of {parameter}")


class Protocol(Section):
    medium_changes: list[MediumChange] = []
    events: Annotated[list[Event], Field(max_length=1000)] = []
    sorted: Annotated[
        dict[Literal["top", "middle", "bottom"], Annotated[float, Field(ge=0.001, le=1)]],
        valid.Removable,
    ] = {}

    @field_validator("medium_changes")
    @classmethod
    def _by_day(cls, changes: list[MediumChange]) -> list[MediumChange]:
        valid.distinct([f"day {change.day:g}" for change in changes])
        return sorted(changes, key=lambda change: change.day)

    @field_validator("events")
    @classmethod
    def _one_scale_a_day(cls, events: list[Event]) -> list[Event]:
        days = [event.day for event in events if event.scale is not None]
        for day in (day for day in days if days.count(day) > 1):
            raise ValueError(f"day {day:g} has two scales, and one replaces the other: join them")
        return events

    @field_validator("sorted")
    @classmethod
    def _one_end(cls, part: dict[str, float]) -> dict[str, float]:
        if len(part) > 1:
            raise ValueError("give one of top, middle and bottom")
        return part

    def arguments(self) -> dict[str, Any]:
        """Those of an Experiment, but for `initial`. Empty events and sorting are left out."""
        optional = {"events": [event.plain() for event in self.events], "sorted": self.sorted}
        changes = [change.model_dump() for change in self.medium_changes]
        return {"medium_changes": changes} | {k: v for k, v in optional.items() if v}
