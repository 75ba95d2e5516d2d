"""How the measured distributions change, and whether they have the model's shape."""

from collections.abc import Iterator

import numpy as np
import pandas as pd
import xarray as xr

from mct1evo.display import level_axis
from mct1evo.display.wording import counted, listed, number
from mct1evo.model.parameters import Array

MOST_TOLD = 4  # experiments, on the first page
LEAST_CHANGE = 1.25  # the factor by which one peak must move or widen
STAYS = 2.5  # the factor within which each of two peaks stays in place


def table(result: xr.Dataset) -> pd.DataFrame:
    labels = {"sample_experiment": "experiment", "sample_day": "day", "far": "far_from_gaussian"}
    names = [name for name, variable in result.items() if variable.dims == ("sample",)]
    return pd.DataFrame({labels.get(str(name), name): result[name].values for name in names})


def findings(result: xr.Dataset) -> Iterator[str]:
    samples = table(result)
    far, worst = samples[samples.far_from_gaussian], samples.loc[samples.distance.idxmax()]
    gap = (
        f"The largest gap between the cumulative distributions is {worst.distance:.1%} of the "
        f"cells, on day {worst.day:g} of {worst.experiment}."
    )
    if far.empty:
        yield (
            f"No cytometry file of {len(samples)} is far from Gaussian, which is the shape "
            f"that the paper's model starts from and keeps. {gap}"
        )
        return
    where = [
        f"{name} on day{'s' * (rows.day.nunique() > 1)} "
        + listed(f"{day:g}" for day in np.unique(rows.day))
        for name, rows in far.groupby("experiment")
    ]
    yield (
        f"MCT1 is far from Gaussian in {len(far)} of {counted(len(samples), 'cytometry file')}: "
        f"{'; '.join(where)}. {gap}"
    )


def shapes(result: xr.Dataset, populations: xr.Dataset | None) -> Iterator[str]:
    """Yield a sentence for each experiment on how its histogram changes."""
    names = list(dict.fromkeys(result.sample_experiment.values.tolist()))
    for name in names[:MOST_TOLD]:
        if populations and (course := populations.course.sel(experiment=name).item()) != "one peak":
            yield f"In {name}, {_two_peaks(populations, name, course)}."
        else:
            subject = "the one peak" if populations else "the histogram"
            yield f"In {name}, {subject} {_one_peak(result, name)}."
    if others := len(names[MOST_TOLD:]):
        yield f"The checks below have the histograms of {counted(others, 'more experiment')}."


def _two_peaks(populations: xr.Dataset, name: str, course: str) -> str:
    own = populations.isel(sample=(populations.sample_experiment == name).values)
    tubes = own.drop_dims("experiment").to_dataframe().query("peaks == 2")
    places = []
    for peak in ("low", "high"):
        levels = tubes.groupby("sample_day")[f"{peak}_level"].median()
        # A peak of unstained cells lies about zero, where a ratio means nothing.
        reach = max(levels.min(), 0.02 * tubes.high_level.min())
        if np.ptp(levels) < (STAYS - 1) * reach:
            places.append(f"the {peak} one stays near {number(levels.median(), 2)}")
        else:
            ends = (
                number(level, 2) for level in levels[sorted([levels.idxmin(), levels.idxmax()])]
            )
            places.append(f"the {peak} one moves from {' to '.join(ends)}")
    what = (
        "the balance shifts between two peaks"
        if course == "changing"
        else "two peaks keep their shares"
    )
    return f"{what}: {places[0]} a.u., and {places[1]}"


def _one_peak(result: xr.Dataset, name: str) -> str:
    """Compare the median, and the width of the middle 80% on the figure's axis, with day one's."""
    own = result.isel(sample=(result.sample_experiment == name).values)
    days, levels = own.sample_day.values, own.percentiles.values
    if len(set(days)) == 1:
        return "was measured on one day only"
    places = level_axis.decades(levels, level_axis.cofactor(*result.log_edge.values[[0, -1]]))
    widths = np.maximum(places[:, 2] - places[:, 0], np.finfo(float).eps)
    moved, widened = _departure(days, places[:, 1]), _departure(days, np.log10(widths))
    place, width = "stays in place", "keeps its width"
    if moved is not None:
        first, then = (np.median(levels[days == day, 1]) for day in (days.min(), moved))
        place = (
            f"moves {'up' if then > first else 'down'}, from a median of {number(first, 2)} a.u. "
            f"on day {days.min():g} to {number(then, 2)} on day {moved:g},"
        )
    if widened is not None:
        ratio = widths[days == widened].mean() / widths[days == days.min()].mean()
        verb = "widens" if ratio > 1 else "narrows"
        width = f"{verb} by {abs(ratio - 1):.0%} by day {widened:g}"
    return f"{place} and on this axis it {width}"


def _departure(days: Array, logs: Array) -> float | None:
    """Return the day whose mean is furthest from the first day's, if it differs beyond doubt."""
    groups = pd.Series(logs).groupby(days)
    gaps = (groups.mean() - groups.mean().iloc[0]).abs()
    error = np.nan_to_num(np.sqrt(2 * groups.var().mean() / groups.size().mean()))
    return float(gaps.idxmax()) if gaps.max() > max(np.log10(LEAST_CHANGE), 3 * error) else None
