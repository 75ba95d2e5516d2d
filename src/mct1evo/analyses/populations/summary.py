"""What two peaks mean for the answer, and what to do about them."""

import json
import math
from collections.abc import Iterator, Sequence
from typing import Any

import pandas as pd
import xarray as xr

from mct1evo.analyses.populations.courses import CHANGING, ONE_PEAK, STEADY, courses, objecting
from mct1evo.display.wording import counted, listed, number

COLUMNS = ["experiment", "day", "replicate", "peaks", "low_share", "low_level", "high_level"]
MOST_NAMED = 3


def table(result: xr.Dataset) -> pd.DataFrame:
    stored = {"experiment": "sample_experiment", "day": "sample_day"}
    return pd.DataFrame({name: result[stored.get(name, name)].values for name in COLUMNS})


def answer(result: xr.Dataset, experiments: Sequence[str]) -> Iterator[str]:
    """Speak only where the verdict is withheld, which leaves room in the answer."""
    if (found := objecting(result, experiments)).empty:
        return
    worst = next(found.itertuples())
    yield from _told(worst)
    if others := int((found.course == worst.course).sum()) - 1:
        verb = "change" if worst.course == CHANGING else "hold steady"
        yield f"The shares also {verb} in {counted(others, 'more experiment')}."
    if worst.course == CHANGING:
        yield "Only sorted cells can tell whether cells switch or one peak outgrows the other."


def figure_name(result: xr.Dataset, name: str) -> Iterator[str]:
    """Put the figure on the first page if any experiment has two peaks."""
    if (result.course != ONE_PEAK).any():
        yield name


def advice(result: xr.Dataset, experiments: Sequence[str]) -> Iterator[str]:
    if not objecting(result, experiments).empty:
        yield "Sort the two peaks, and follow each in a culture of its own."
        yield (
            "If a sorted peak gives rise to the other faster than its impurity could grow, cells "
            "switch. If both stay pure, any change in their shares is outgrowth, and the counts "
            "will show it."
        )


def steps(result: xr.Dataset, experiments: Sequence[str]) -> Iterator[str]:
    for own in objecting(result, experiments).head(1).itertuples():
        yield (
            "Sort the low and the high peak from the starting culture, well clear of the valley "
            f"near {number(own.valley, 2)} a.u. Run a little of each again, to know its purity."
        )
        yield (
            "Grow three cultures of each peak, and three of unsorted cells, under the conditions "
            f"of {own.Index}."
        )
        yield "On the same days as before, count the cells and measure MCT1 at the same settings."


def cautions(
    result: xr.Dataset,
    experiments: Sequence[str],
    channel: str,
    gate: Sequence[float | None],
) -> Iterator[str]:
    """`gate` holds the limits that the marker's `channel` has already."""
    found = courses(result)
    steady = found[found.course == STEADY].sort_values("gate_works", ascending=False)
    for own in steady.head(1).itertuples():
        side, share = (
            ("below", own.mean_share) if own.mean_share < 0.5 else ("above", 1 - own.mean_share)
        )
        also = f" There is one in {_some(steady.index[1:])} too." if len(steady) > 1 else ""
        yield (
            f"In {own.Index}, {share:.0%} of the cells form a second peak {side} the main one, "
            f"{_when(own)}.{also} That shifts the mean and the variance that the models are "
            f"fitted to. {_remedy(own, channel, gate)}"
        )
    if unused := [n for n in found.index[found.course == CHANGING] if n not in experiments]:
        yield (
            f"The shares of two peaks change in {_some(unused)}, which the verdict does not use. "
            "No model of one population can describe that."
        )
    tubes = table(result)
    strays = tubes[(tubes.peaks == 2) & (tubes.experiment.map(found.course) == ONE_PEAK)]
    names = [f"{t.experiment}, day {t.day:g}, replicate {t.replicate}" for t in strays.itertuples()]
    if names:
        yield (
            f"There are two peaks in {len(names)} of {counted(len(tubes), 'tube')}, too few for a "
            f"course ({'; '.join(names[:MOST_NAMED])}). Look at the histograms."
        )


def findings(result: xr.Dataset) -> Iterator[str]:
    tubes = table(result)
    yield f"Two peaks are found in {(tubes.peaks == 2).sum()} of {counted(len(tubes), 'tube')}."
    for own in courses(result).query("course != @ONE_PEAK").itertuples():
        yield " ".join(_told(own))


def _told(own: Any) -> Iterator[str]:
    """Yield the sentences on one experiment's row of `courses`."""
    opening = f"In {own.Index}, MCT1 has two peaks"
    if own.course == STEADY:
        yield f"{opening}. The low one holds {own.mean_share:.0%} of the cells {_when(own)}."
        return
    net = abs(own.last_share - own.first_share)
    yield (
        f"{opening}, and their shares change: the low one goes from {own.first_share:.0%} of the "
        f"cells on day {own.first_day:g} to {own.last_share:.0%} on day {own.last_day:g}."
    )
    interval = (
        "two days give no interval"
        if math.isnan(own.lower)
        else f"95% interval {_points(own.lower)} to {_points(own.upper)}"
    )
    yield f"On average that is {_points(own.rate)} percentage points a day ({interval})."
    if own.highest_share - own.lowest_share > 1.5 * net:
        yield f"In between it ranges from {own.lowest_share:.0%} to {own.highest_share:.0%}."


def _when(own: Any) -> str:
    if own.first_day == own.last_day:
        return f"on day {own.first_day:g}"
    return f"steadily from day {own.first_day:g} to day {own.last_day:g}"


def _points(rate: float) -> str:
    return f"{100 * rate:+.1f}".replace("-", "−")


def _some(names: Any) -> str:
    more = [f"{len(names) - MOST_NAMED} more"] if len(names) > MOST_NAMED else []
    return listed([*names[:MOST_NAMED], *more])


def _remedy(own: Any, channel: str, gate: Sequence[float | None]) -> str:
    if not own.gate_works:
        return (
            "No one gate on MCT1 parts the peaks in every tube, so gate on another channel that "
            "tells them apart, or sort the cells."
        )
    valley = int(own.valley) if own.valley >= 10 else own.valley
    limits = [valley, gate[1]] if own.mean_share < 0.5 else [gate[0], valley]
    return (
        "To fit the main peak alone, add this gate to the config or an overlay:\n"
        f"data: {{cytometry: {{gates: {json.dumps({channel: limits}, ensure_ascii=False)}}}}}"
    )
