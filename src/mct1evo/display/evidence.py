"""From the rival models' evidences to their probabilities, and to what may be concluded."""

import json
import math
from collections.abc import Mapping
from typing import Any, Literal, NamedTuple

STRONG = 20  # the Bayes factor that rules a model out
MARGIN = 0.5  # of a log Bayes factor, for the error that all runs share
MEASURED, ESTIMATED = "measured", "with_variance_estimates"
DATA_TITLES = {
    MEASURED: "the measurements",
    ESTIMATED: "the measurements and the authors' estimates of the MCT1 variance",
}
HEADINGS = {
    MEASURED: "From the measurements",
    ESTIMATED: "Adding the authors' estimates of how\nmuch MCT1 varies from cell to cell",
}


class Weighing(NamedTuple):
    """Decided: all models but one are ruled out. Unconverged: only `faults` is filled."""

    outcome: Literal["decided", "undecided", "unconverged"]
    probabilities: dict[str, float]
    best: str
    ruled_out: list[str]
    faults: dict[str, str]  # why a model's sampling did not converge


def weigh(posteriors: Mapping[str, Any]) -> Weighing:
    """Of models that were fitted to the same data, and are equally likely beforehand.

    Each dataset holds `log_evidence`, `log_evidence_error` and `converged`. A model is ruled out
    only if it would be with two standard errors, and at least MARGIN, in its favour.
    """
    faults = {n: p.attrs.get("fault", "") for n, p in posteriors.items() if not p.converged}
    if faults:
        return Weighing("unconverged", {}, "", [], faults)
    logs = {name: float(posterior.log_evidence) for name, posterior in posteriors.items()}
    errors = {name: float(posterior.log_evidence_error) for name, posterior in posteriors.items()}
    best = max(logs, key=logs.__getitem__)
    odds = {name: math.exp(log - logs[best]) for name, log in logs.items()}
    ruled_out = [
        name
        for name, log in logs.items()
        if logs[best] - log - math.log(STRONG)
        > max(MARGIN, 2 * math.hypot(errors[best], errors[name]))
    ]
    probabilities = {name: each / sum(odds.values()) for name, each in odds.items()}
    decided = len(ruled_out) == len(logs) - 1
    return Weighing("decided" if decided else "undecided", probabilities, best, ruled_out, {})


def chance(probability: float) -> str:
    """In per cent, and never rounded to a certainty."""
    if not 0.001 <= probability <= 0.999:
        return "under 0.1%" if probability < 0.5 else "over 99.9%"
    return f"{probability:.{0 if 0.01 <= probability <= 0.99 else 1}%}"


def mechanisms(posterior: Any) -> str:
    """What raises MCT1 in this model, in plain words."""
    problem = json.loads(posterior.attrs["problem"])
    known = {"lambda_L": "signalling", "beta": "fluctuation"}
    on = [word for n, word in known.items() if n in problem["bounds"] or problem["fixed"].get(n)]
    return " and ".join(on) + " alone" * (len(on) == 1) if on else "selection alone"
