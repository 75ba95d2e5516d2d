"""The peaks of each tube, and the course of their shares in each experiment."""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd
import xarray as xr

from mct1evo.analyses.populations.courses import CHANGING, ONE_PEAK, STEADY
from mct1evo.analyses.populations.peaks import (
    CLEAR_VALLEY,
    Peaks,
    share_between,
    tube_of,
    two_peaks,
)
from mct1evo.analyses.populations.trend import trend
from mct1evo.data.cytometry.statistics import LEVELS, Summary
from mct1evo.data.measurements import Distribution
from mct1evo.model.labels import labelled, text

# The daily means of a steady share span less than the first, or the second if they show no trend.
_LEAST_TREND, _LEAST_SWING = 0.05, 0.15
_MOST_CUT = 0.05  # of the main peak, by a gate that is offered
_OF_SAMPLES = {
    "sample_day": ("day", "time since seeding"),
    "peaks": ("1", "number of peaks"),
    "low_share": ("1", "share of the cells in the low peak, if there are two"),
    "low_level": ("a.u.", "median of the low peak"),
    "high_level": ("a.u.", "median of the high peak"),
    "median": ("a.u.", "median of all cells"),
    "share": ("1", "low share; in a tube of one peak, by the peaks of the nearest day"),
}
_OF_EXPERIMENTS = {
    "first_day": ("day", "the first with a share"),
    "last_day": ("day", "the last with a share"),
    "first_share": ("1", "mean low share on the first day"),
    "last_share": ("1", "mean low share on the last day"),
    "lowest_share": ("1", "lowest daily mean of the low share"),
    "highest_share": ("1", "highest daily mean of the low share"),
    "mean_share": ("1", "mean of those daily means"),
    "rate": ("1/day", "least-squares slope of the low share"),
    "lower": ("1/day", "lower end of its 95% interval"),
    "upper": ("1/day", "upper end of its 95% interval"),
    "valley": ("a.u.", "level between the peaks"),
    "gate_works": ("1", "1 if a gate there leaves each tube of any experiment its main peak alone"),
}


def populations(samples: Sequence[Distribution]) -> xr.Dataset:
    """Return the peaks by `sample`, and the course of their shares by `experiment`."""
    names = list(dict.fromkeys(sample.experiment for sample in samples))
    tables = [_tubes([s for s in samples if s.experiment == name]) for name in names]
    tubes = pd.concat(tables)
    found = pd.DataFrame([_course(table, tubes) for table in tables])
    found = found.reindex(columns=["course", *_OF_EXPERIMENTS])
    return xr.Dataset(
        {
            "sample_experiment": text("sample", tubes.experiment, "experiment"),
            "replicate": text("sample", tubes.replicate, "replicate"),
            **{n: labelled("sample", tubes[n], *about) for n, about in _OF_SAMPLES.items()},
            "course": text("experiment", found.course, "one peak, steady or changing"),
            **{n: labelled("experiment", found[n], *about) for n, about in _OF_EXPERIMENTS.items()},
        },
        {"experiment": text("experiment", names, "experiment")},
    )


def _tubes(samples: Sequence[Distribution]) -> pd.DataFrame:
    """Return a row for each sample of one experiment."""
    tubes = [tube_of(sample.summary) for sample in samples]
    found = _credible({n: peaks for n, tube in enumerate(tubes) if (peaks := two_peaks(tube))})
    rows = []
    for number, (sample, tube) in enumerate(zip(samples, tubes, strict=True)):
        share = low_share = valley = math.nan
        if peaks := found.get(number):
            share = low_share = tube.of_all(peaks.mixture.weights[0])
            valley = 10 ** peaks.mixture.landmarks()[1]
        elif found:  # or the tubes in which nearly all cells have switched would not count
            _, nearest = min((abs(samples[n].day - sample.day), n) for n in found)
            share = share_between(tube, found[nearest].mixture)
        ranks = [low_share / 2, (1 + low_share) / 2, 0.5]
        levels = np.interp(ranks, LEVELS, sample.summary.quantiles)
        numbers = [sample.day, 2 if peaks else 1, low_share, *levels, share]
        rows.append((sample.experiment, sample.replicate, sample.summary, valley, *numbers))
    table = pd.DataFrame(
        rows, columns=["experiment", "replicate", "summary", "valley", *_OF_SAMPLES]
    )
    # On a day whose cells lie in neither peak, one has moved. Its place then shows no share.
    moved = (table.groupby("sample_day").share.count() == 0).any()
    return table.assign(share=table.low_share) if moved else table


def _credible(found: dict[int, Peaks]) -> dict[int, Peaks]:
    """Keep an experiment's peaks if the valley is clear in one tube, or in all taken together."""
    depths = [peaks.depth for peaks in found.values()]
    return found if depths and max(*depths, sum(depths) / len(depths) ** 0.5) > CLEAR_VALLEY else {}


def _course(tubes: pd.DataFrame, everything: pd.DataFrame) -> dict[str, Any]:
    """Two peaks in a stray tube make no course: most of a day's tubes must have them."""
    double = tubes.peaks == 2
    if (double & (double.groupby(tubes.sample_day).transform("mean") > 0.5)).sum() < 2:
        return {"course": ONE_PEAK}
    shares = tubes.pivot_table("share", "sample_day", "replicate")
    means, slope = shares.mean(axis=1), trend(shares)
    least = _LEAST_TREND if slope.lower * slope.upper > 0 else _LEAST_SWING
    changing, valley = np.ptp(means) >= least, float(f"{tubes.valley.median():.2g}")
    works = not changing and all(
        _keeps_the_main_peak(tube.summary, tube.low_share, valley, keep_high=means.mean() < 0.5)
        for tube in everything.itertuples()
    )
    return {
        "course": CHANGING if changing else STEADY,
        "first_day": means.index[0],
        "last_day": means.index[-1],
        "first_share": means.iloc[0],
        "last_share": means.iloc[-1],
        "lowest_share": means.min(),
        "highest_share": means.max(),
        "mean_share": means.mean(),
        **slope._asdict(),
        "valley": valley,
        "gate_works": float(works),
    }


def _keeps_the_main_peak(summary: Summary, low_share: float, gate: float, keep_high: bool) -> bool:
    """Try the gate on a tube: it must spare the main peak, and leave no second one."""
    below = float(np.interp(gate, summary.quantiles, LEVELS))
    first, last = (below, 1) if keep_high else (0, below)
    main = 1 if math.isnan(low_share) else 1 - low_share if keep_high else low_share
    if last - first < (1 - _MOST_CUT) * main:
        return False
    quantiles = np.interp(first + (last - first) * np.array(LEVELS), LEVELS, summary.quantiles)
    kept, at_top = round(summary.kept * (last - first)), summary.at_top if keep_high else 0
    left = two_peaks(tube_of(summary._replace(quantiles=[*quantiles], kept=kept, at_top=at_top)))
    return not left or left.depth <= CLEAR_VALLEY
