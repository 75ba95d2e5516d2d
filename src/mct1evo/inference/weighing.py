"""Posterior model probabilities and Bayes factors, from the models' evidences."""

import math
from collections.abc import Mapping
from typing import Any, NamedTuple

STRONG = 20  # the Bayes factor by which a model loses
MARGIN = 0.5  # of a log Bayes factor, for the error that all runs share
HOPELESS = 5  # a model whose runs all lose by this much more need not have converged

Posteriors = Mapping[str, Any]  # datasets, by model


class Weighing(NamedTuple):
    """If a sampling that matters has not converged, only `faults` is filled."""

    probabilities: dict[str, float]
    lost: list[str]
    faults: dict[str, str]  # why a model's sampling did not converge


def weigh(posteriors: Posteriors) -> Weighing:
    """Weigh models that were fitted to the same data, and are equally likely beforehand.

    Each dataset holds `log_evidence`, `log_evidence_error` and `converged`. A model loses only if
    it would with two standard errors, and at least MARGIN, in its favour.
    """
    logs = {name: float(posterior.log_evidence) for name, posterior in posteriors.items()}
    errors = {name: float(posterior.log_evidence_error) for name, posterior in posteriors.items()}
    best = max(logs, key=lambda name: logs[name] if posteriors[name].converged else -math.inf)
    behind = {name: logs[best] - log - math.log(STRONG) for name, log in logs.items()}
    faults = {
        name: posterior.attrs.get("fault", "")
        for name, posterior in posteriors.items()
        if not (posterior.converged or behind[name] > HOPELESS + 6 * errors[name])
    }
    if faults:
        return Weighing({}, [], faults)
    lost = [n for n in logs if behind[n] > max(MARGIN, 2 * math.hypot(errors[best], errors[n]))]
    odds = {name: math.exp(log - logs[best]) for name, log in logs.items()}
    return Weighing({name: each / sum(odds.values()) for name, each in odds.items()}, lost, {})


def likeliest(posteriors: Posteriors) -> str:
    return max(posteriors, key=lambda name: float(posteriors[name].log_evidence))
