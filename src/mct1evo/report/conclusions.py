"""The paper's conclusions, and how far its own data support each. All verdicts are computed."""

from collections.abc import Callable
from contextlib import suppress
from functools import partial
from typing import Any, NamedTuple

import numpy as np

from mct1evo import published
from mct1evo.report.findings import FAR_BEYOND_NOISE
from mct1evo.report.wording import Results, crossing, number, point_name, with_floor, worst_point

SUPPORTED, DEPENDS, NOT_SUPPORTED = "supported", "depends on the noise", "not supported"


class Conclusion(NamedTuple):
    statement: str
    verdict: str
    evidence: str


Judgement = tuple[list[bool], str]  # whether it holds under each noise model, and the evidence


def _under_each_noise(
    results: Results, stated: Any, floored: Any, test: Callable[[Any], tuple[bool, str]]
) -> Judgement:
    holds, evidence = test(stated)
    if floored is None:
        return [holds], f"With the stated sd, {evidence}."
    also, more = test(floored)
    return [holds, also], f"With the stated sd, {evidence}; {with_floor(results)}, {more}."


def _matches(results: Results, name: str) -> Judgement:
    def test(fit: Any) -> tuple[bool, str]:
        if fit.p_value >= FAR_BEYOND_NOISE:
            return True, f"the best fit is within the noise (R = {number(fit.R, 2)})"
        worst = worst_point(fit)
        miss = f"{point_name(worst)} by {abs(float(worst.residual)):.0f} sd"
        return False, f"the best fit (R = {number(fit.R)}) misses {miss}"

    fits = results["refit"]["fits"][name], results["floored_fits"].get(name)
    return _under_each_noise(results, *fits, test)


def _full_beats(results: Results, rivals: list[str], words: str) -> Judgement:
    def test(compared: Any) -> tuple[bool, str]:
        aic = compared.AIC
        lead = float(aic.sel(calibration=rivals).min() - aic.sel(calibration="full"))
        outcome = (
            "is clearly better than" if lead >= compared.clear_lead else "has no clear lead over"
        )
        return lead >= compared.clear_lead, f"the full model {outcome} {words} (AIC {-lead:+.1f})"

    stated, floored = (results["model_comparison"].sel(noise=n) for n in ("replicate", "floored"))
    return _under_each_noise(results, stated, floored, test)


def _synergy(results: Results) -> Judgement:
    full, alone = (results["refit"]["long_term"].sel(calibration=n) for n in ("full", "spc_only"))
    faster = full.day_reaching_y_H.fillna(np.inf) < alone.day_reaching_y_H.fillna(np.inf)
    return [bool(faster)], (
        "When mean MCT1 reaches its best level y_H in the best fits: with both mechanisms, "
        f"{crossing(full)}; with signalling alone, {crossing(alone)}. Both are extrapolations."
    )


def _by_profiles(results: Results, test: Callable[[Any], tuple[bool, str]]) -> Judgement:
    profiles = results["profiles"]["full"], results["floored_profiles"].get("full")
    return _under_each_noise(results, *profiles, test)


def _still_rising(results: Results) -> Judgement:
    fit = results["refit"]["fits"]["full"]
    highest = float(fit.observed[fit.observable == "mct1"].max())

    def test(profiles: Any) -> tuple[bool, str]:
        lower = float(profiles.lower.sel(parameter="y_H"))
        if np.isnan(lower):
            return False, "the data set no lower limit on y_H within its bounds"
        limit = f"{number(lower, 3)}, against readings up to {number(highest, 3)}"
        return lower > highest, f"the 95% interval of y_H starts at {limit}"

    return _by_profiles(results, test)


def _parameters_known(profiles: Any) -> tuple[bool, str]:
    fixed, count = int((profiles.verdict == "both sides").sum()), profiles.sizes["parameter"]
    return fixed == count, f"{fixed} of {count} are bounded on both sides"


_TESTS: dict[str, Callable[[Results], Judgement]] = {
    "The model matches the deprivation experiment.": partial(_matches, name="full"),
    "It takes both signalling and fluctuation to explain the rise of MCT1.": partial(
        _full_beats, rivals=["spc_only", "fec_only"], words="either one alone"
    ),
    "Signalling drives the prompt response.": partial(
        _full_beats, rivals=["fec_only"], words="fluctuation alone"
    ),
    "Fluctuation speeds up the adaptation in the long term.": _synergy,
    "MCT1 has not reached its best level, y_H, by the last day.": _still_rising,
    "Each parameter lies in a known interval.": partial(_by_profiles, test=_parameters_known),
    "The model matches the rescue experiment too.": partial(_matches, name="rescue"),
}


def altered_models(results: Results) -> list[str]:
    """The calibrations that have a name of the paper's, but other free parameters."""
    sets, fits = published.parameter_sets(), results["refit"]["fits"]
    return [n for n in fits if n in sets and set(fits[n].parameter.values) != set(sets[n])]


def conclusions(results: Results) -> list[Conclusion]:
    """None if a model was altered, since the conclusions are about the paper's models."""
    found: list[Conclusion] = []
    if altered_models(results):
        return found
    for statement, test in _TESTS.items():
        with suppress(KeyError):  # this study has no such result
            holds, evidence = test(results)
            verdict = SUPPORTED if all(holds) else DEPENDS if any(holds) else NOT_SUPPORTED
            found.append(Conclusion(statement, verdict, evidence))
    return found
