"""The paper's conclusions, and how far its own data support each. All verdicts are computed."""

from collections.abc import Callable, Iterator
from functools import partial
from typing import Any

import numpy as np
import xarray as xr

from mct1evo.display.tables import Datasets
from mct1evo.display.wording import (
    FAR_BEYOND_NOISE,
    Verdict,
    crossing,
    number,
    point_name,
    worst_point,
)
from mct1evo.paper import published

Test = Callable[[Any], tuple[bool, str]]  # whether it holds, and the evidence


def verdicts(
    fits: Datasets,
    floored_fits: Datasets,
    limits: Datasets,
    floored_limits: Datasets,
    criteria: xr.Dataset | None,
    long_run: xr.Dataset | None,
) -> Iterator[Verdict]:
    sets = published.parameter_sets()
    if altered := [n for n in fits if n in sets and set(fits[n].parameter.values) != set(sets[n])]:
        cause = f"The config changes the free parameters of {', '.join(altered)}."
        yield Verdict("The paper's conclusions are not judged here.", "not judged", cause)
        return
    for name, words in {
        "full": "deprivation experiment",
        "rescue": "rescue experiment too",
    }.items():
        if name in fits:
            yield _judge(
                f"The model matches the {words}.", _matches, fits[name], floored_fits.get(name)
            )
    if criteria is not None and {"full", "spc_only", "fec_only"} <= set(
        criteria.calibration.values
    ):
        both = [criteria.sel(noise=noise) for noise in criteria.noise.values]
        claim = "It takes both signalling and fluctuation to explain the rise of MCT1."
        yield _judge(
            claim, partial(_full_beats, ["spc_only", "fec_only"], "either one alone"), *both
        )
        claim = "Signalling drives the prompt response."
        yield _judge(claim, partial(_full_beats, ["fec_only"], "fluctuation alone"), *both)
    if long_run is not None and {"full", "spc_only"} <= set(long_run.calibration.values):
        yield _judge("Fluctuation speeds up the adaptation in the long term.", _synergy, long_run)
    if "full" in limits:
        profiles = limits["full"], floored_limits.get("full")
        claim = "MCT1 has not reached its best level, y_H, by the last day."
        yield _judge(claim, partial(_still_rising, fits["full"]), *profiles)
        yield _judge("Each parameter lies in a known interval.", _parameters_known, *profiles)


def _judge(claim: str, test: Test, stated: Any, floored: Any = None) -> Verdict:
    holds, evidence = zip(*(test(r) for r in (stated, floored) if r is not None), strict=True)
    verdict = (
        "supported" if all(holds) else "depends on the noise" if any(holds) else "not supported"
    )
    return Verdict(
        claim, verdict, f"With the stated sd, {'; with the floored one, '.join(evidence)}."
    )


def _matches(fit: Any) -> tuple[bool, str]:
    if fit.p_value >= FAR_BEYOND_NOISE:
        return True, f"the best fit is within the noise (R = {number(fit.R, 2)})"
    worst = worst_point(fit)
    miss = f"{point_name(worst)} by {abs(float(worst.residual)):.0f} sd"
    return False, f"the best fit (R = {number(fit.R)}) misses {miss}"


def _full_beats(rivals: list[str], words: str, compared: Any) -> tuple[bool, str]:
    lead = float(compared.AIC.sel(calibration=rivals).min() - compared.AIC.sel(calibration="full"))
    outcome = "is clearly better than" if lead >= compared.clear_lead else "has no clear lead over"
    return lead >= compared.clear_lead, f"the full model {outcome} {words} (AIC {-lead:+.1f})"


def _synergy(runs: Any) -> tuple[bool, str]:
    full, alone = (runs.sel(calibration=name) for name in ("full", "spc_only"))
    faster = full.day_reaching_y_H.fillna(np.inf) < alone.day_reaching_y_H.fillna(np.inf)
    days = f"with both mechanisms, {crossing(full)}; with signalling alone, {crossing(alone)}"
    return bool(faster), f"mean MCT1 reaches y_H as follows: {days}"


def _still_rising(fit: Any, profiles: Any) -> tuple[bool, str]:
    highest = float(fit.observed[fit.observable == "mct1"].max())
    if np.isnan(lower := float(profiles.lower.sel(parameter="y_H"))):
        return False, "the data set no lower limit on y_H within its bounds"
    limit = f"{number(lower, 3)}, against readings up to {number(highest, 3)}"
    return lower > highest, f"the 95% interval of y_H starts at {limit}"


def _parameters_known(profiles: Any) -> tuple[bool, str]:
    fixed, count = int((profiles.verdict == "both sides").sum()), profiles.sizes["parameter"]
    return fixed == count, f"{fixed} of {count} are bounded on both sides"
