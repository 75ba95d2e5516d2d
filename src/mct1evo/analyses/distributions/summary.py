"""How the measured distributions change, and whether they have the model's shape."""

from collections.abc import Iterator

import numpy as np
import pandas as pd
import xarray as xr

from mct1evo.display import level_axis
from mct1evo.display.evidence import best_in_words
from mct1evo.display.wording import counted, listed, number
from mct1evo.model.parameters import Array

MOST_TOLD = 6  # experiments, on the first page
LEAST_CHANGE = 1.25  # the factor by which one peak must move or widen
LEAST_OVERLAP = 0.75  # of a model's density with a histogram, if it is to have that shape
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


def closeness(result: xr.Dataset, verdict: xr.Dataset) -> Iterator[str]:
    """Say how much area the likeliest model's density shares with the histogram it fits worst."""
    if verdict.withheld.item() or (best := verdict.best.item()) not in result.calibration:
        return
    edges = result.log_edge.values
    places = level_axis.decades(edges, width := level_axis.cofactor(edges[0], edges[-1]))
    points, centres = level_axis.decades(result.log_level, width), (places[1:] + places[:-1]) / 2
    keys, overlaps = [result.sample_experiment.values, result.sample_day.values], []
    for (name, day), tubes in pd.DataFrame(result.log_histogram.values).groupby(keys):
        density = result.log_density.sel(calibration=best, experiment=name, day=day)
        if density.notnull().all():
            shared = np.minimum(np.interp(centres, points, density), tubes.mean().to_numpy())
            overlaps.append((shared @ np.diff(places), name, day))
    if not overlaps:
        return
    overlap, name, day = min(overlaps)
    if overlap < LEAST_OVERLAP:
        yield (
            f"The shape is missed: on day {day:g} of {name}, the density of "
            f"{best_in_words(verdict)} shares only {overlap:.0%} of its area with the histogram. "
            "It is fitted to the mean and the variance, so trust it for no more than those."
        )
    else:
        yield (
            f"The density of {best_in_words(verdict)} shares at least {overlap:.0%} of its area "
            "with each day's histogram."
        )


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
    lost = np.setdiff1d(own.sample_day, own.sample_day[own.share.notnull()])
    merged = (
        f"; on {counted(len(lost), 'day')} of the course there is only one" if len(lost) else ""
    )
    return f"{what}: {places[0]} a.u., and {places[1]}{merged}"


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
        width = f"{verb}, to {number(ratio, 2)} times its first width on day {widened:g}"
    return f"{place} and on this axis it {width}"


def _departure(days: Array, logs: Array) -> float | None:
    """Return the day whose mean is furthest from the first day's, if it differs beyond doubt."""
    groups = pd.Series(logs).groupby(days)
    gaps = (groups.mean() - groups.mean().iloc[0]).abs()
    error = np.nan_to_num(np.sqrt(2 * groups.var().mean() / groups.size().mean()))
    return float(gaps.idxmax()) if gaps.max() > max(np.log10(LEAST_CHANGE), 3 * error) else None
