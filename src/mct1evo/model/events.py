"""What is done to a culture: medium changes and events, as one list of steps."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from typing import Any

from mct1evo.model.errors import InputError
from mct1evo.model.parameters import check_names

Entries = Iterable[Mapping[str, Any]]


@dataclass(frozen=True)
class Step:
    day: float
    medium: Mapping[str, float] = field(default_factory=dict)  # replaces glucose and lactate
    add: Mapping[str, float] = field(default_factory=dict)  # mM, on top of what is there
    keep_cells: float = 1.0
    # All that is in force from now on. A factor is a number, or the name of one.
    scale: Mapping[str, float | str] = field(default_factory=dict)


def steps_of(medium_changes: Entries, events: Entries) -> list[Step]:
    """By day. On one day the medium is changed first, and the events follow as they are listed."""
    changes = [
        {"day": change["day"], "medium": {name: change[name] for name in ("glucose", "lactate")}}
        for change in medium_changes
    ]
    steps: list[Step] = []
    for entry in sorted([*changes, *events], key=lambda entry: entry["day"]):
        given = {key: value for key, value in entry.items() if value is not None}
        given.setdefault("scale", steps[-1].scale if steps else {})
        steps.append(Step(**given))
        check_scaled(steps[-1].scale)
    return steps


def check_scaled(names: Iterable[str]) -> None:
    for name in names:
        check_names([name])
        if name in ("y_L", "y_H"):
            raise InputError(f"{name} cannot be scaled: it sets the axis on which MCT1 is measured")


def factor_names(events: Entries) -> list[str]:
    """The factors that are given by name, in alphabetical order."""
    factors = [factor for event in events for factor in (event.get("scale") or {}).values()]
    return sorted({factor for factor in factors if isinstance(factor, str)})
