"""What the verdict says of each mechanism, and what no verdict can tell apart."""

import json
from collections.abc import Iterator, Mapping

import numpy as np
import pandas as pd
import xarray as xr

from mct1evo.display.data_sets import DATA_TITLES
from mct1evo.display.evidence import chance, evidence_table, labels_in
from mct1evo.display.tables import Datasets
from mct1evo.display.wording import listed, number
from mct1evo.inference.explanations import PRIORS
from mct1evo.inference.verdict import NONE, NOT_SEEN
from mct1evo.inference.weighing import weigh
from mct1evo.model.intervals import QUANTILES
from mct1evo.model.quantities import WIDENING

LIMITS = (
    "Signalling here is any directed change within a cell. A stable protein that growth no longer "
    "dilutes, swelling cells, rising autofluorescence and a creeping gain all look like it.",
    "Fluctuation is any change that spreads like cells apart, such as switching on at random "
    "times. If it returns to a steady state, a time course cannot see it; sorted cells may.",
    "Every explanation includes selection. If a distinct minority was there from the start, "
    "selection alone can lose though no cell changed. Only histograms show that.",
)
# What the paper's equations take for granted, by the parameter that does without it.
ASSUMPTIONS = {
    "unevenness": "all cells respond equally",
    "scatter": "staining and cell size add no spread",
    "bend": "cells change on a linear scale",
}


def table(verdicts: Datasets, explanations: Mapping[str, Datasets]) -> pd.DataFrame:
    shares = {data: own.probability.to_series().to_dict() for data, own in verdicts.items()}
    return evidence_table(explanations, shares)


def findings(
    verdicts: Datasets, explanations: Mapping[str, Datasets], rivals: Mapping[str, Datasets]
) -> Iterator[str]:
    yield (
        "An explanation is a model that is widened: cells may differ in how strongly they respond, "
        "staining may add spread, the scale may be logarithmic, and day 0 has its errors. Beside a "
        "fed arm it has the glucose threshold too."
    )
    for data, verdict in verdicts.items():
        if withheld := verdict.withheld.item():
            yield f"Given {DATA_TITLES[data]}, there is no verdict: {withheld}."
            continue
        told = [_told(verdict, mechanism) for mechanism in verdict.mechanism.values]
        unlike = _unlike_the_paper(verdict, explanations[data], rivals.get(data, {}))
        yield " ".join([f"Given {DATA_TITLES[data]}:", *told, *unlike])
        best, label = (
            explanations[data][verdict.best.item()],
            labels_in(verdict)[verdict.best.item()],
        )
        if sizes := [f"{key} is {_interval(best[key].values)}" for key in WIDENING if key in best]:
            yield f"In the likeliest of these, {label}, {listed(sizes)}."


def trust(verdict: xr.Dataset) -> Iterator[str]:
    if verdict.withheld.item():
        return
    for mechanism in verdict.mechanism.values[verdict.ruling.isin([NOT_SEEN, NONE])]:
        yield _told(verdict, mechanism)
    yield from LIMITS


def unless_withheld(verdict: xr.Dataset, figure: str) -> Iterator[str]:
    """Yield the name of the figure for the first page, which has no use for an empty one."""
    if not verdict.withheld.item():
        yield figure


def _told(verdict: xr.Dataset, mechanism: str) -> str:
    own = verdict.sel(mechanism=mechanism)
    if own.ruling == NONE:
        return f"There is no ruling on {mechanism}: {own.reason.item()}."
    caveat = f", but {own.caveat.item()}" if own.caveat.item() else ""
    probability = chance(float(own.mechanism_probability))
    words = f"{mechanism.capitalize()} is {own.ruling.item()} (probability {probability}){caveat}."
    if limits := json.loads(verdict.upper_limits).get(mechanism):
        rates = listed(f"{name} is under {number(most, 2)} a day" for name, most in limits.items())
        words += f" If it is there, {rates} (95%)."
    return words


def _unlike_the_paper(verdict: xr.Dataset, explanations: Datasets, rivals: Datasets) -> list[str]:
    """Return a sentence for each model that has lost as it is written, but not once widened."""
    return [
        f"As it is written, {name} has lost, where {labels_in(verdict)[name]} has not: the paper's "
        f"equations assume that {_assumed(explanations[name])}."
        for name in (weigh(rivals).lost if rivals else ())
        if not verdict.lost.sel(explanation=name)
    ]


def _assumed(explanation: xr.Dataset) -> str:
    """Return the assumption that this explanation's draws are furthest from."""
    near_zero = {
        name: float((explanation[name] < 0.15 * max(PRIORS[name])).mean())
        for name in ASSUMPTIONS
        if name in explanation
    }
    if near_zero and min(near_zero.values()) < 0.1:
        return ASSUMPTIONS[min(near_zero, key=near_zero.__getitem__)]
    return "day 0 is exact and nothing else widens a distribution"


def _interval(draws: np.ndarray) -> str:
    low, median, high = np.quantile(draws, QUANTILES)
    return f"{median:.2f} (95%: {low:.2f} to {high:.2f})"
