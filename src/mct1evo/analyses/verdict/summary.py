"""What may be concluded of each mechanism, and what a time course cannot show."""

from collections.abc import Iterator, Mapping

import numpy as np
import pandas as pd

from mct1evo.display.data_sets import DATA_TITLES, MEASURED
from mct1evo.display.evidence import chance, evidence_table, unlike_the_paper
from mct1evo.display.tables import Datasets
from mct1evo.display.wording import listed, number
from mct1evo.inference.verdict import (
    NONE,
    NOT_SEEN,
    Ruling,
    rulings,
    upper_limits,
    weigh,
)
from mct1evo.model.intervals import QUANTILES
from mct1evo.model.quantities import WIDENING

BLIND_SPOT = (
    "A blind spot: fluctuation that returns to a steady state widens nothing, so in a time course "
    "it looks like none. A mechanism that loses is therefore not seen, and never ruled out. Only "
    "sorted cells that spread out again can show this kind."
)
GAIN = "A cytometer whose gain creeps one way looks like signalling. Check it with beads."


def table(explanations: Mapping[str, Datasets]) -> pd.DataFrame:
    return evidence_table(explanations, [*explanations[MEASURED]])


def findings(explanations: Mapping[str, Datasets], rivals: Mapping[str, Datasets]) -> Iterator[str]:
    for data, own in explanations.items():
        found = rulings(own)
        if len(reasons := {each.reason for each in found.values()}) == 1 and any(reasons):
            yield f"Given {DATA_TITLES[data]}, there is no verdict: {reasons.pop()}."
            continue
        told = [_told(mechanism, ruling, own) for mechanism, ruling in found.items()]
        yield " ".join([f"Given {DATA_TITLES[data]}:", *told, *unlike_the_paper(own, rivals[data])])
        best = own[name := weigh(own).best]
        if sizes := [f"{key} is {_interval(best[key].values)}" for key in WIDENING if key in best]:
            yield f"In the likeliest of these, {name}, {listed(sizes)}."


def trust(explanations: Mapping[str, Datasets]) -> Iterator[str]:
    own = explanations[MEASURED]
    for mechanism, found in rulings(own).items():
        if found.ruling == NOT_SEEN:
            yield _told(mechanism, found, own)
    yield BLIND_SPOT
    yield GAIN


def _told(mechanism: str, found: Ruling, explanations: Datasets) -> str:
    if found.ruling == NONE:
        return f"There is no ruling on {mechanism}: {found.reason}."
    words = (
        f"{mechanism.capitalize()} is {found.ruling}, at a chance of {chance(found.probability)}."
    )
    if found.ruling == NOT_SEEN and (limits := upper_limits(mechanism, explanations)):
        rates = listed(
            f"{name} is under {number(limit, 2)} a day" for name, limit in limits.items()
        )
        words += f" If it is there, {rates} (95%)."
    return words


def _interval(draws: np.ndarray) -> str:
    low, median, high = np.quantile(draws, QUANTILES)
    return f"{median:.2f} (95%: {low:.2f} to {high:.2f})"
