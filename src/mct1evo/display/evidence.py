"""The evidence for rival models, in words and tables."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any

import numpy as np

from mct1evo.inference.explanations import PRIORS
from mct1evo.inference.verdict import NEEDED, Posteriors, mechanisms_in, ruling_on, rulings, weigh
from mct1evo.model.quantities import MECHANISMS

# What the paper's equations take for granted, by the parameter that does without it.
ASSUMPTIONS = {
    "unevenness": "all cells respond equally",
    "scatter": "staining and cell size add no spread",
    "bend": "cells change on a linear scale",
}


def chance(probability: float) -> str:
    """In per cent, and never rounded to a certainty."""
    if not 0.001 <= probability <= 0.999:
        return "under 0.1%" if probability < 0.5 else "over 99.9%"
    return f"{probability:.{0 if 0.01 <= probability <= 0.99 else 1}%}"


def told_apart(posteriors: Posteriors) -> dict[str, str]:
    """Each model by its mechanisms, if those tell the models apart, and otherwise by its name."""
    names = {}
    for name, posterior in posteriors.items():
        on = mechanisms_in(posterior) or ["selection"]
        names[name] = "both" if len(on) > 1 else f"{on[0]} alone"
    return names if len({*names.values()}) == len(names) else {name: name for name in names}


def unlike_the_paper(explanations: Posteriors, rivals: Posteriors) -> Iterator[str]:
    """A sentence, if the models as they are written would need what the explanations do not."""
    if weigh(explanations).faults or weigh(rivals).faults:
        return
    ours = rulings(explanations)
    for mechanism in MECHANISMS:
        if ruling_on(mechanism, rivals).ruling == NEEDED != ours[mechanism].ruling:
            lacking = [n for n in explanations if mechanism not in mechanisms_in(explanations[n])]
            saved = max(lacking, key=lambda name: float(explanations[name].log_evidence))
            assumed = (
                _assumed(explanations[saved]) if saved in rivals else "selection is not enough"
            )
            yield f"The paper's equations would need {mechanism}: they assume that {assumed}."
            return
    for mechanism in MECHANISMS:
        if ours[mechanism].ruling == NEEDED != ruling_on(mechanism, rivals).ruling:
            assumed = _assumed(explanations[weigh(explanations).best])
            yield f"The paper's equations would not need {mechanism}: they assume that {assumed}."
            return


def _assumed(explanation: Any) -> str:
    """The assumption that this explanation's draws are furthest from."""
    near_zero = {
        name: float((explanation[name] < 0.15 * max(PRIORS[name])).mean())
        for name in ASSUMPTIONS
        if name in explanation
    }
    if near_zero and min(near_zero.values()) < 0.1:
        return ASSUMPTIONS[min(near_zero, key=near_zero.__getitem__)]
    return "day 0 is exact and nothing else widens a distribution"


def evidence_table(posteriors: Mapping[str, Posteriors], rivals: Sequence[str]) -> Any:
    """`posteriors` are by data and model. Only the `rivals` have a probability."""
    import pandas as pd

    rows = []
    for data, own in posteriors.items():
        chances = weigh({name: own[name] for name in rivals}).probabilities if rivals[1:] else {}
        for name, posterior in own.items():
            found = posterior[["log_evidence", "log_evidence_error"]].where(posterior.converged)
            rows.append((data, name, *map(float, found.values()), chances.get(name, np.nan)))
    columns = ["data", "calibration", "log_evidence", "error", "probability"]
    return pd.DataFrame(rows, columns=columns)
