"""Candidate experiments as the config gives them, and as they stand for one lab's culture."""
# ruff: noqa: RUF012

from math import ceil
from typing import Annotated, Any, Literal

from pydantic import Field, PlainSerializer, WrapValidator, field_validator

from mct1evo.analyses.scope import Scope, Values
from mct1evo.data import protocol
from mct1evo.data import section as valid
from mct1evo.display.data_sets import MEASURED
from mct1evo.model.errors import InputError
from mct1evo.model.events import factor_names

MOST_DAYS = 6  # of those measured so far, for a candidate that names none
_AS_IT_IS = PlainSerializer(lambda value: value)


def _or_word(word: str) -> WrapValidator:
    written: Any = valid.Amount | Literal[word]
    return WrapValidator(
        lambda given, check: given if given == word else check(given),
        json_schema_input_type=written,
    )


# Words that the lab's own data turn into numbers, so that one candidate suits any culture.
Day = Annotated[valid.Amount, _or_word("halfway"), _AS_IT_IS]
Lactate = Annotated[valid.Amount, _or_word("peak"), _AS_IT_IS]


class Addition(protocol.Addition):
    lactate: Lactate = 0


class Event(protocol.Event):
    day: Day
    add: Addition = Addition()


class MediumChange(protocol.MediumChange):
    day: Day
    lactate: Lactate


class Start(valid.Section):
    cells: valid.Positive | None = None
    glucose: valid.Amount | None = None
    lactate: Lactate | None = None
    mct1: valid.Positive | None = None
    mct1_variance: valid.Positive | None = None


class Candidate(protocol.Protocol):
    based_on: str | None = None
    initial: Start = Start()
    medium_changes: list[MediumChange] = []  # type: ignore[assignment]
    events: Annotated[list[Event], Field(max_length=1000)] = []  # type: ignore[assignment]
    treatment: Annotated[str, Field(max_length=300)] = "the treatment"
    measure: Annotated[list[valid.ObservableName], Field(min_length=1), valid.Distinct] = [
        "cells",
        "mct1",
        "mct1_variance",
    ]
    days: Annotated[list[valid.Day], Field(max_length=100), valid.Distinct] = []
    replicates: Annotated[int, valid.count(1, 1000)] = 3

    @field_validator("events")
    @classmethod
    def _one_scale_a_day(cls, events: list[Any]) -> list[Any]:
        return events  # checked once every day is a number

    @field_validator("medium_changes")
    @classmethod
    def _by_day(cls, changes: list[Any]) -> list[Any]:
        return changes

    def resolved(self, scope: Scope) -> Values:
        """As plain data, with the arguments of its Experiment and of the one it is based on."""
        experiments, weighed = scope.concluded_from, scope.explanations.get(MEASURED)
        name = self.based_on or next(iter(experiments))
        if name not in experiments:
            raise InputError(
                f"based_on: {name!r} is not fitted for the verdict ({', '.join(experiments)})"
            )
        base = experiments[name]
        fitted = weighed[scope.main].points if weighed else scope.calibrations[scope.main].points
        points = [point for point in fitted if point.experiment == name and point.day > 0]
        days = sorted(self.days) or _thinned(sorted({point.day for point in points}))
        words = {
            "halfway": min(days[:-1], key=lambda d: abs(d - days[-1] / 2), default=days[-1] / 2),
            "peak": _peak_lactate(base, [p.mean for p in points if p.observable == "lactate"]),
        }
        own = _with_numbers(self.arguments(), words)
        own["initial"] = _with_numbers(self.initial.model_dump(exclude_none=True), words)
        for step in (*own["medium_changes"], *own.get("events", ())):
            if step["day"] >= days[-1]:
                raise InputError(
                    f"what is done on day {step['day']:g} cannot show by the last of its `days`, "
                    f"day {days[-1]:g}"
                )
        if len({change["day"] for change in own["medium_changes"]}) < len(own["medium_changes"]):
            raise InputError("medium_changes: a day is listed twice")
        experiment = _joined(base, own, days[-1])
        _check_factors(experiment, scope)
        told = self.model_dump(include={"treatment", "measure", "replicates"})
        told["culture"] = scope.calibrations[scope.main].model.has_a_culture
        told["drug"] = any(event.scale for event in self.events)
        return told | {"days": days, "based_on": name, "experiment": experiment, "base": base}


def _thinned(days: list[float]) -> list[float]:
    return days[:: -ceil(len(days) / MOST_DAYS)][::-1]


def _peak_lactate(base: Values, measured: list[float]) -> float:
    """Unless it was measured, what glycolysis makes of all the glucose."""
    start = base["initial"]
    return float(f"{max(start['lactate'], *measured or [2 * start['glucose']]):.2g}")


def _with_numbers(tree: Any, words: dict[str, float]) -> Any:
    if isinstance(tree, list):
        return [_with_numbers(branch, words) for branch in tree]
    if isinstance(tree, dict):  # in a scale, a word is the name of a factor
        return {k: v if k == "scale" else _with_numbers(v, words) for k, v in tree.items()}
    return words.get(tree, tree)


def _joined(base: Values, own: Values, last_day: float) -> Values:
    """The base's feeds and passages stay. Its drugs give way to the candidate's."""
    inherited = base.get("events", [])
    if any("scale" in event for event in own.get("events", ())):
        inherited = [{k: v for k, v in event.items() if k != "scale"} for event in inherited]
    changes = {change["day"]: change for change in base["medium_changes"] + own["medium_changes"]}
    events = [event for event in inherited if len(event) > 1] + own.get("events", [])
    joined = protocol.Protocol(
        medium_changes=[change for day, change in changes.items() if day < last_day],
        events=[event for event in events if event["day"] < last_day],
        sorted=own.get("sorted") or base.get("sorted") or {},
    )
    return {"initial": base["initial"] | own["initial"]} | joined.arguments()


def _check_factors(experiment: Values, scope: Scope) -> None:
    for model in scope.models:
        problem = scope.explanations.get(MEASURED, scope.calibrations)[model].problem
        for factor in factor_names(experiment.get("events", ())):
            if factor not in problem.parameters:
                raise InputError(f"the model {model} has no value for the factor {factor}")


def _scaled(day: Any, factor: float, *names: str) -> list[Values]:
    return [{"day": day, "scale": dict.fromkeys(names, factor)}]


DEFAULTS: Values = {
    "repeat": {},
    "lactate_top_up": {"events": [{"day": "halfway", "add": {"lactate": "peak"}}]},
    "mct1_block": {
        "treatment": "an MCT1 inhibitor",
        # All that lactate uptake drives.
        "events": _scaled("halfway", 0.2, "gamma_L", "lambda_L", "zeta"),
    },
    "growth_arrest": {
        "treatment": "a drug that stops division without killing the cells",
        "initial": {"glucose": 0, "lactate": "peak"},
        "events": _scaled(0, 0.05, "gamma_G", "gamma_L", "d"),
    },
    "sorted_high": {"sorted": {"top": 0.1}},
    "narrow_band": {"sorted": {"middle": 0.1}},
    "lactate_pulse": {
        "initial": {"glucose": 0, "lactate": "peak"},
        "medium_changes": [{"day": "halfway", "glucose": 0, "lactate": 0}],
    },
    "resting_band": {
        "sorted": {"middle": 0.1},
        "initial": {"glucose": 0, "lactate": 0},
        "medium_changes": [{"day": "halfway", "glucose": 0, "lactate": "peak"}],
    },
}
