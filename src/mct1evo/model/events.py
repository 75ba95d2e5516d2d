"""What is done to a culture: medium changes and events, as one list of steps."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from typing import Any

from mct1evo.model.errors import InputError
from mct1evo.model.quantities import OBSERVABLES, PARAMETERS, WIDENING

Entries = Iterable[Mapping[str, Any]]
KINDS = ("new medium", "feed", "passage", "parameters scaled", "scaling ends")

# What stands beside the parameters in result files and tables, and so cannot name a user's.
_TAKEN = """R calibration chain converged day density draw experiment level log_evidence
log_evidence_error lower_bound medium member observable observed on_bound p_value parameter point
predicted quantity refit replicate replicates resampled residual scale sd sigma snapshot solver
source start start_R start_parameters tau upper_bound lp log_uniform r_hat
run_log_evidence sample equilibrium_cells equilibrium_mct1 equilibrium_mct1_variance medium_glucose
medium_lactate day_error replicate_label"""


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
        if name in ("y_L", "y_H"):
            raise InputError(f"{name} cannot be scaled: it sets the marker's axis")
        if name in WIDENING:
            raise InputError(f"{name} cannot be scaled: it is set on day 0, once and for all")


def check_own_name(name: str, kind: str = "factor") -> None:
    if not (name.isascii() and name.isidentifier() and len(name) <= 40):
        raise InputError(
            f"{name!r} is neither a number nor a name of up to 40 letters, digits and _"
        )
    if name in (*PARAMETERS, *OBSERVABLES, *_TAKEN.split(), "inf", "nan"):
        raise InputError(f"{name!r} means something else already: give the {kind} another name")


def marks_of(steps: Iterable[Step]) -> list[tuple[float, str]]:
    """Each day with one of KINDS, for a figure."""
    marks: list[tuple[float, str]] = []
    before: Mapping[str, Any] = {}
    for step in steps:
        scaled = step.scale != before
        done = [step.medium, any(step.add.values()), step.keep_cells < 1]
        done += [scaled and step.scale, scaled and not step.scale]
        marks += [(step.day, kind) for kind, is_done in zip(KINDS, done, strict=True) if is_done]
        before = step.scale
    return list(dict.fromkeys(marks))


def factor_names(events: Entries) -> list[str]:
    """The factors that are given by name, in alphabetical order."""
    factors = [factor for event in events for factor in (event.get("scale") or {}).values()]
    return sorted({factor for factor in factors if isinstance(factor, str)})
