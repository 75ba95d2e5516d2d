"""Numbers and lists, as they stand in a sentence."""

import math
from collections.abc import Iterable
from typing import Any, NamedTuple

from mct1evo.model.quantities import OBSERVABLES


class Verdict(NamedTuple):
    claim: str
    verdict: str
    number: str
    section: str  # the analysis that shows more
    headline: str = ""  # the one number that decides it
    from_the_model_alone: bool = False


def number(value: Any, digits: int = 4) -> str:
    value = float(value)
    if math.isnan(value):
        return ""
    short = f"{value:.{digits}g}"
    return f"{float(short):,.0f}" if 10 ** min(digits, 4) <= abs(float(short)) < 1e10 else short


def counted(count: int, thing: str) -> str:
    return f"{count} {thing}{'s' * (count != 1)}"


def listed(items: Iterable[Any]) -> str:
    *others, last = [str(item) for item in items] or ["none"]
    return f"{', '.join(others)} and {last}" if others else last


def with_floor(share: float) -> str:
    return f"with the sd floored at {100 * share:g}% of the mean"


def worst_point(fit: Any) -> Any:
    return fit.isel(point=int(abs(fit.residual.values).argmax()))


def point_name(point: Any) -> str:
    """Of a dataset that is cut down to one point or candidate."""
    meaning = OBSERVABLES[point.observable.item()].meaning
    return f"{meaning} on day {float(point.day):g} of {point.experiment.item()}"


def crossing(run: Any, variant: str | None = None) -> str:
    """Of one model's long-term run."""
    day = float(run.day_if.sel(variant=variant) if variant else run.day_reaching_y_H)
    return f"not reached by day {float(run.day[-1]):g}" if math.isnan(day) else f"day {number(day)}"
