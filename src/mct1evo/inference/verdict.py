"""The one rule by which posteriors become a verdict. All else reads the dataset that it returns.

1. The verdict is withheld if the cells are no one population, if even the likeliest model fits
   poorly, or if a sampling that matters has not converged. It then holds no probability and no
   ruling, so that none can be quoted.
2. A mechanism is needed if every explanation without it has lost, and not seen if every one with
   it has. Otherwise it is open.
3. Step 2 is repeated with each assumption changed. What does not survive that gets a caveat.
"""

import json
import math
from collections.abc import Mapping
from typing import Any, NamedTuple

import numpy as np
import xarray as xr

from mct1evo.inference.rmse import LARGEST_RMSE, rmse_of
from mct1evo.inference.weighing import Posteriors, Weighing, likeliest, weigh
from mct1evo.model.labels import Variable, labelled, text
from mct1evo.model.problem import Problem
from mct1evo.model.quantities import MECHANISMS, OBSERVABLES

NEEDED, NOT_SEEN, OPEN, NONE = "needed", "not seen", "open", "none"
NOTICEABLE_RMSE = 0.1  # above which a verdict is provisional
UNWEIGHED = Weighing({}, [], {})


class Ruling(NamedTuple):
    ruling: str
    probability: float = math.nan  # that the mechanism is there
    reason: str = ""  # why there is none


def verdict(
    posteriors: Posteriors,
    obstacle: str = "",
    changed: Posteriors | None = None,
    objection: str = "",
) -> xr.Dataset:
    """Return the verdict, whose variables docs/results.md lists.

    `obstacle` is what rules out a ruling beforehand; `posteriors` are then models of the culture,
    or none. `changed` holds each posterior's result of `robustness`. `objection` is
    why the single cells are no one population, which every model takes them for.
    """
    problems = {name: Problem.of(posterior) for name, posterior in posteriors.items()}
    best = likeliest(posteriors) if posteriors else ""
    rmse = rmse_of(posteriors[best]) if posteriors else {}
    weighing = weigh(posteriors) if posteriors else UNWEIGHED
    poor_fit = _poor_fit(rmse, LARGEST_RMSE)
    withheld = objection or poor_fit or _unconverged(weighing)
    weighing = UNWEIGHED if withheld else weighing
    rulings = _rulings(problems, weighing, obstacle or withheld)
    others = {} if obstacle or withheld else _weighings(changed or {})
    limits = {
        mechanism: _upper_limits(mechanism, posteriors, problems)
        for mechanism in MECHANISMS
        if rulings[mechanism].ruling == NOT_SEEN
    }
    words, probabilities, reasons = zip(*rulings.values(), strict=True)
    variables = {
        "ruling": text("mechanism", words, "needed, not seen, open or none"),
        "mechanism_probability": labelled("mechanism", probabilities, "1", "that it is there"),
        "reason": text("mechanism", reasons, "why there is no ruling"),
        "obstacle": text((), obstacle, "what rules out a ruling, whatever is computed"),
        "withheld": text((), withheld, "why there are no probabilities"),
        "poor_fit": text((), poor_fit, "the same, if the cause is the fit"),
        "objection": text((), objection, "the same, if the cause is the shape of the cells"),
        "provisional": text((), _poor_fit(rmse, NOTICEABLE_RMSE), "why to treat it with care"),
        "best": text((), best, "the explanation with the highest evidence"),
        "rmse": labelled("quantity", [*rmse.values()], "1", "normalised RMSE of the best"),
        **_by_explanation(posteriors, problems, weighing),
        **_by_change(problems, weighing, rulings, others),
    }
    coords = {
        "mechanism": text("mechanism", MECHANISMS, "mechanism"),
        "explanation": text("explanation", list(posteriors), "explanation"),
        "quantity": text("quantity", list(rmse), "measured observable"),
        "change": text("change", list(others), "the assumption that is changed"),
    }
    return xr.Dataset(variables, coords, {"upper_limits": json.dumps(limits)})


def _poor_fit(rmse: Mapping[str, float], most: float) -> str:
    """The least bad of models that all fail is no answer, converged or not."""
    if max(rmse.values(), default=0) <= most:
        return ""
    worst = max(rmse, key=rmse.__getitem__)
    meaning = OBSERVABLES[worst].meaning
    return f"even the best model has a normalised RMSE of {rmse[worst]:.0%} for the {meaning}"


def _unconverged(weighing: Weighing) -> str:
    for name, fault in weighing.faults.items():
        return f"the sampling of {name} has not converged: {fault}. Raise posterior.particles"
    return ""


def _weighings(changed: Posteriors) -> dict[str, Weighing]:
    """Return one for each change. The first variant of `robustness` changes nothing."""
    changes = next(iter(changed.values())).variant.values.tolist()[1:] if changed else []
    return {c: weigh({name: own.sel(variant=c) for name, own in changed.items()}) for c in changes}


def _by_explanation(
    posteriors: Posteriors, problems: Mapping[str, Problem], weighing: Weighing
) -> dict[str, Variable]:
    names, results = list(posteriors), posteriors.values()
    numbers = {
        "log_evidence": ([float(p.log_evidence) for p in results], "log evidence"),
        "error": ([float(p.log_evidence_error) for p in results], "its standard error"),
        "probability": (_probabilities(names, weighing), "posterior model probability"),
    }
    flags = {
        "converged": ([bool(p.converged) for p in results], "its runs agree"),
        "lost": (
            [name in weighing.lost for name in names],
            "the Bayes factor against it is strong",
        ),
        "set_aside": ([False] * len(names), "always false; for programs that read it"),
    }
    return {
        name: labelled("explanation", np.array(values, kind), "1", meaning)
        for kind, group in ((float, numbers), (bool, flags))
        for name, (values, meaning) in group.items()
    } | {"label": text("explanation", _labels(problems), "its name in sentences and figures")}


def _probabilities(names: list[str], weighing: Weighing) -> list[float]:
    return [weighing.probabilities.get(name, math.nan) for name in names]


def _labels(problems: Mapping[str, Problem]) -> list[str]:
    """Name explanations by their mechanisms, so that none passes for a model as it is written."""
    if not any(map(_is_an_explanation, problems.values())):
        return list(problems)
    mechanisms = [problem.mechanisms or ["selection"] for problem in problems.values()]
    labels = ["both mechanisms" if len(own) > 1 else f"{own[0]} alone" for own in mechanisms]
    return [
        label if labels.count(label) == 1 else f"{label} ({name})"
        for name, label in zip(problems, labels, strict=True)
    ]


def _is_an_explanation(problem: Problem) -> bool:
    return any("uncertain_start" in own for own in problem.experiments.values())


def _by_change(
    problems: Mapping[str, Problem],
    weighing: Weighing,
    rulings: Mapping[str, Ruling],
    others: Mapping[str, Weighing],
) -> dict[str, Variable]:
    """A change whose sampling has not converged gives no ruling, and so none survives it."""
    names = list(problems)
    again = {c: _rulings(problems, own, _unconverged(own)) for c, own in others.items()}
    caveats = [
        _caveat({c: own[mechanism].ruling == found.ruling for c, own in again.items()}, others)
        if found.ruling in (NEEDED, NOT_SEEN)
        else ""
        for mechanism, found in rulings.items()
    ]
    loss_caveats = [
        _caveat({c: name in own.lost for c, own in others.items()}, others)
        if name in weighing.lost
        else ""
        for name in names
    ]
    probabilities = [_probabilities(names, own) for own in others.values()]
    words = [[each.ruling for each in own.values()] for own in again.values()]
    return {
        "caveat": text("mechanism", caveats, "the changes that the ruling does not survive"),
        "loss_caveat": text("explanation", loss_caveats, "those that its loss does not survive"),
        "probability_if": labelled(
            ("change", "explanation"),
            np.reshape(probabilities, (len(others), len(names))),
            "1",
            "posterior model probability with that change",
        ),
        "ruling_if": text(
            ("change", "mechanism"),
            np.reshape(words, (len(others), len(MECHANISMS))),
            "ruling with that change",
        ),
    }


def _caveat(survives: Mapping[str, bool], others: Mapping[str, Weighing]) -> str:
    failed = [change for change in survives if not survives[change]]
    overturning = [change for change in failed if not others[change].faults]
    opening, named = ("not with", overturning) if overturning else ("unchecked with", failed)
    if len(named) > 2:
        return f"{opening} {named[0]}, nor with {len(named) - 1} other changes"
    return f"{opening} {' or '.join(named)}" if named else ""


def _rulings(
    problems: Mapping[str, Problem], weighing: Weighing, obstacle: str
) -> dict[str, Ruling]:
    return {
        mechanism: Ruling(NONE, reason=obstacle) if obstacle else _on(mechanism, problems, weighing)
        for mechanism in MECHANISMS
    }


def _on(mechanism: str, problems: Mapping[str, Problem], weighing: Weighing) -> Ruling:
    """Only a rival that was tried, and lost on equal terms, settles anything."""
    has, lost = {name: own.mechanisms for name, own in problems.items()}, set(weighing.lost)
    having = {name for name in has if mechanism in has[name]}
    probability = sum(weighing.probabilities[name] for name in has if name in having)
    best = max(has, key=weighing.probabilities.__getitem__)
    # A variant can win by what it says of the culture. That is no evidence for its mechanisms.
    alike = [has[name] for name in has if _culture(problems[name]) == _culture(problems[best])]
    (other,) = set(MECHANISMS) - {mechanism}
    if {*has} - having <= lost:
        ruling, tried, rival = NEEDED, [other] in alike, f"{other} alone"
    elif having <= lost:
        ruling, tried, rival = NOT_SEEN, any(mechanism in own for own in alike), mechanism
    else:
        return Ruling(OPEN, probability)
    if tried:
        return Ruling(ruling, probability)
    return Ruling(NONE, reason=f"`models` has no rival with {rival} and the same culture as {best}")


def _culture(problem: Problem) -> Any:
    """Return what a model says of all but the marker's own change."""
    model = problem.model
    rates = {rate: formula for rate, formula in model.rates.items() if rate not in MECHANISMS}
    used = {name for formula in rates.values() for name in formula.names}
    for _ in model.states:
        used |= {name for key in used & {*model.states} for name in model.states[key].change.names}
    used |= {"G_star"}
    fixed = {name: value for name, value in problem.fixed.items() if name in used}
    states = {name: state for name, state in model.states.items() if name in used}
    return rates, states, fixed, used & {*problem.bounds}


def _upper_limits(
    mechanism: str, posteriors: Posteriors, problems: Mapping[str, Problem]
) -> dict[str, float]:
    """Return the 95% points of its rates, in the likeliest explanation that has it."""
    chosen = likeliest({n: p for n, p in posteriors.items() if mechanism in problems[n].mechanisms})
    best, model, draws = posteriors[chosen], problems[chosen].model, {}
    for name in best.parameter.values.tolist() if best.converged else ():
        if (model.parameter(name).mechanism, model.parameter(name).unit) == (mechanism, "1/day"):
            draws[name] = best[name]
    if "beta" in draws and "zeta" in best:
        draws["beta (1 + zeta)"] = draws.pop("beta") * (1 + best.zeta)
    return {name: float(values.quantile(0.95)) for name, values in draws.items()}
