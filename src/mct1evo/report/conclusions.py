"""The paper's conclusions, and how far its own data support each. All verdicts are computed."""

from collections.abc import Callable
from contextlib import suppress
from typing import NamedTuple

import numpy as np

from mct1evo.report.findings import FAR_BEYOND_NOISE
from mct1evo.report.wording import Results, crossing, listed, number, point_name

SUPPORTED, DEPENDS, NOT_SUPPORTED = "supported", "depends on the noise", "not supported"


class Conclusion(NamedTuple):
    statement: str
    verdict: str
    evidence: str


def _by_count(holds: list[bool]) -> str:
    return SUPPORTED if all(holds) else DEPENDS if any(holds) else NOT_SUPPORTED


def _misfit(results: Results, name: str) -> tuple[bool, str]:
    fit = results["refit"]["fits"][name]
    worst = fit.isel(point=int(np.argmax(np.abs(fit.residual.values))))
    within = bool(results["diagnostics"].p_value.sel(calibration=name) >= FAR_BEYOND_NOISE)
    return within, (
        f"The best fit has R = {number(fit.R)}, {'within' if within else 'far beyond'} the stated "
        f"noise; {point_name(worst)} is {abs(float(worst.residual)):.1f} sd off."
    )


def _fits_deprivation(results: Results) -> tuple[str, str]:
    within, evidence = _misfit(results, "full")
    if (compared := results.get("model_comparison")) is None:
        return _by_count([within]), evidence
    floored = compared.sel(noise="floored", calibration="full")
    return _by_count([within, bool(floored.p_value >= FAR_BEYOND_NOISE)]), (
        f"{evidence} Allowing errors of {100 * compared.relative_floor:g}%, "
        f"R is {number(floored.R, 2)}."
    )


def _fits_rescue(results: Results) -> tuple[str, str]:
    within, evidence = _misfit(results, "rescue")
    return _by_count([within]), evidence


def _full_beats(results: Results, rivals: list[str]) -> tuple[str, str]:
    compared = results["model_comparison"]
    leads = compared.AIC.sel(calibration=rivals).min("calibration") - compared.AIC.sel(
        calibration="full"
    )
    stated, floored = (
        f"{'better' if lead > 0 else 'worse'} by {abs(lead):.1f}" for lead in leads.values
    )
    rival = rivals[0] if len(rivals) == 1 else "the best single mechanism"
    return _by_count((leads >= compared.clear_lead).values.tolist()), (
        f"Against {rival}, the AIC of the full model is {stated} with the stated sd, and {floored} "
        f"allowing errors of {100 * compared.relative_floor:g}%. "
        f"A lead of {compared.clear_lead:g} counts as clear."
    )


def _synergy(results: Results) -> tuple[str, str]:
    full, alone = (results["refit"]["long_term"].sel(calibration=n) for n in ("full", "spc_only"))
    faster = full.day_reaching_y_H.fillna(np.inf) < alone.day_reaching_y_H.fillna(np.inf)
    evidence = (
        f"With the best fits, the day on which mean MCT1 reaches y_H is: with both mechanisms, "
        f"{crossing(full)}; with signalling alone, {crossing(alone)}. "
        "These are extrapolations far past the data."
    )
    return _by_count([bool(faster)]), evidence


def _still_rising(results: Results) -> tuple[str, str]:
    fit, profile = (
        results["refit"]["fits"]["full"],
        results["profiles"]["full"].sel(parameter="y_H"),
    )
    highest = float(fit.observed[fit.observable == "mct1"].max())
    if profile.lower.isnull():
        return NOT_SUPPORTED, "Only the search bound, not the data, keeps y_H above the readings."
    return _by_count([float(profile.lower) > highest]), (
        f"With the stated sd, the 95% interval of y_H starts at {number(profile.lower, 3)}; the "
        f"highest mean reading is {number(highest)}."
    )


def _parameters_known(results: Results) -> tuple[str, str]:
    profiles = results["profiles"]["full"]
    fixed = profiles.parameter.values[profiles.verdict == "both sides"]
    return _by_count([len(fixed) == profiles.sizes["parameter"]]), (
        f"The data bound {len(fixed)} of {profiles.sizes['parameter']} parameters "
        f"on both sides: {listed(fixed)}."
    )


_TESTS: dict[str, Callable[[Results], tuple[str, str]]] = {
    "The model matches the deprivation experiment.": _fits_deprivation,
    "It takes both signalling and fluctuation to explain the rise of MCT1.": lambda results: (
        _full_beats(results, ["spc_only", "fec_only"])
    ),
    "Signalling drives the prompt response.": lambda results: _full_beats(results, ["fec_only"]),
    "Fluctuation speeds up the adaptation in the long term.": _synergy,
    "MCT1 has not reached its best level by the last day.": _still_rising,
    "The parameters are known to within the published intervals.": _parameters_known,
    "The model matches the rescue experiment too.": _fits_rescue,
}


def conclusions(results: Results) -> list[Conclusion]:
    found = []
    for statement, test in _TESTS.items():
        with suppress(KeyError):  # this study has no such result
            found.append(Conclusion(statement, *test(results)))
    return found
