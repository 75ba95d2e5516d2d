"""The rules by which evidences become probabilities, and a ruling on each mechanism.

They read finished posteriors, and neither solve nor sample.
"""

import math
from collections.abc import Mapping
from typing import Any, Literal, NamedTuple

from mct1evo.inference.rmse import LARGEST_RMSE, rmse_of
from mct1evo.model.problem import Problem
from mct1evo.model.quantities import MECHANISMS, OBSERVABLES

STRONG = 20  # the Bayes factor by which a model loses
MARGIN = 0.5  # of a log Bayes factor, for the error that all runs share
HOPELESS = 5  # a model whose runs all lose by this much more need not have converged
NOTICEABLE_MISS = 0.1  # above which a fit is called poor
NEEDED, NOT_SEEN, OPEN, NONE = "needed", "not seen", "open", "none"

Posteriors = Mapping[str, Any]  # datasets, by model


class Weighing(NamedTuple):
    """Decided: all models but one have lost. Unconverged: only `faults` is filled."""

    outcome: Literal["decided", "undecided", "unconverged"]
    probabilities: dict[str, float]
    best: str
    ruled_out: list[str]
    faults: dict[str, str]  # why a model's sampling did not converge


def weigh(posteriors: Posteriors) -> Weighing:
    """Of models that were fitted to the same data, and are equally likely beforehand.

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
        return Weighing("unconverged", {}, "", [], faults)
    out = [n for n in logs if behind[n] > max(MARGIN, 2 * math.hypot(errors[best], errors[n]))]
    odds = {name: math.exp(log - logs[best]) for name, log in logs.items()}
    probabilities = {name: each / sum(odds.values()) for name, each in odds.items()}
    outcome: Any = "decided" if len(out) == len(logs) - 1 else "undecided"
    return Weighing(outcome, probabilities, best, out, {})


def likeliest(posteriors: Posteriors) -> str:
    return max(posteriors, key=lambda name: float(posteriors[name].log_evidence))


def poor_fit(posteriors: Posteriors, most: float = LARGEST_RMSE) -> str:
    """The least bad of models that all fail is no answer, converged or not."""
    name, miss = max(rmse_of(posteriors[likeliest(posteriors)]).items(), key=lambda m: m[1])
    if miss > most:
        meaning = OBSERVABLES[name].meaning
        return f"even the best model misses the {meaning} by {miss:.0%} of its size"
    return ""


def mechanisms_in(posterior: Any) -> list[str]:
    return Problem.of(posterior).mechanisms


class Ruling(NamedTuple):
    ruling: str
    probability: float = math.nan  # that the mechanism is there
    reason: str = ""  # why there is none


def rulings(posteriors: Posteriors, obstacle: str = "") -> dict[str, Ruling]:
    """By mechanism, from the explanations. `obstacle` is one that is known beforehand."""
    if not (obstacle := obstacle or poor_fit(posteriors)) and (faults := weigh(posteriors).faults):
        name, fault = next(iter(faults.items()))
        obstacle = f"the sampling of {name} has not converged: {fault}. Raise posterior.particles"
    if obstacle:
        return dict.fromkeys(MECHANISMS, Ruling(NONE, reason=obstacle))
    return {mechanism: ruling_on(mechanism, posteriors) for mechanism in MECHANISMS}


def ruling_on(mechanism: str, posteriors: Posteriors) -> Ruling:
    """Only a rival that was tried, and lost on equal terms, settles anything."""
    weighing, has = weigh(posteriors), {n: mechanisms_in(p) for n, p in posteriors.items()}
    having = {name for name in has if mechanism in has[name]}
    probability, out = sum(weighing.probabilities[n] for n in having), set(weighing.ruled_out)
    # A variant can win by what it says of the culture. That is no evidence for its mechanisms.
    alike = [has[n] for n in has if _culture(posteriors[n]) == _culture(posteriors[weighing.best])]
    (other,) = set(MECHANISMS) - {mechanism}
    if {*has} - having <= out:
        ruling, tried, rival = NEEDED, [other] in alike, f"{other} alone"
    elif having <= out:
        ruling, tried, rival = NOT_SEEN, any(mechanism in own for own in alike), mechanism
    else:
        return Ruling(OPEN, probability)
    if tried:
        return Ruling(ruling, probability)
    reason = f"`models` has no rival with {rival} and the same culture as {weighing.best}"
    return Ruling(NONE, reason=reason)


def _culture(posterior: Any) -> Any:
    """What a model says of all but the marker's own change."""
    problem = Problem.of(posterior)
    model = problem.model
    rates = {rate: formula for rate, formula in model.rates.items() if rate not in MECHANISMS}
    used = {name for formula in rates.values() for name in formula.names}
    for _ in model.states:
        used |= {name for key in used & {*model.states} for name in model.states[key].change.names}
    used |= {"G_star"}
    fixed = {name: value for name, value in problem.fixed.items() if name in used}
    states = {name: state for name, state in model.states.items() if name in used}
    return rates, states, fixed, used & {*problem.bounds}


def upper_limits(mechanism: str, posteriors: Posteriors) -> dict[str, float]:
    """The 95% points of its rates, in the likeliest explanation that has it."""
    best = posteriors[
        likeliest({n: p for n, p in posteriors.items() if mechanism in mechanisms_in(p)})
    ]
    model, draws = Problem.of(best).model, {}
    for name in best.parameter.values.tolist() if best.converged else ():
        if (model.parameter(name).mechanism, model.parameter(name).unit) == (mechanism, "1/day"):
            draws[name] = best[name]
    if "beta" in draws and "zeta" in best:
        draws["beta (1 + zeta)"] = draws.pop("beta") * (1 + best.zeta)
    return {name: float(values.quantile(0.95)) for name, values in draws.items()}
