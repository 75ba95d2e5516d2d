"""Which parameters the data bound."""

from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np
import pandas as pd

from mct1evo.display.tables import Datasets
from mct1evo.display.wording import (
    counted,
    listed,
    number,
)
from mct1evo.model import quantities
from mct1evo.model.intervals import ON_BOUND, central_interval

BETTER_OPTIMUM = 1e-3  # relative difference in R

# A bootstrap interval is narrow if it spans less than this share of the profile interval.
NARROW = 0.25

PILED_UP = 0.25  # it sits on a bound if this share of the refits do


def table(
    results: Datasets, fits: Datasets, refitted: Datasets, given: Mapping[str, Any]
) -> pd.DataFrame:
    """An empty profile limit is a side that stays open up to the bound."""
    rows = []
    for name, profiles in results.items():
        fit, refits = fits[name], refitted.get(name)
        for parameter in profiles.parameter.values.tolist():
            profile, box = profiles.sel(parameter=parameter), fit.sel(parameter=parameter)
            row = {"calibration": name, "parameter": parameter, "optimum": float(fit[parameter])}
            row |= {"profile_lower": float(profile.lower), "profile_upper": float(profile.upper)}
            row |= {"verdict": profile.verdict.item()}
            if refits is not None:
                row |= _bootstrap_columns(refits[parameter].values, profile, box)
            for source, tables in given.items():
                interval = tables.get(name, {}).get(parameter, {})
                row |= {f"{source}_{end}": interval.get(end) for end in ("lower", "upper")}
            rows.append(row)
    return pd.DataFrame(rows)


def _bootstrap_columns(values: np.ndarray, profile: Any, box: Any) -> dict[str, Any]:
    bounds = np.array([float(box.lower_bound), float(box.upper_bound)])
    limits = np.array([float(profile.lower), float(profile.upper)])
    log = quantities.parameter(profile.parameter.item()).log_scale and bounds[0] > 0
    scaled = np.log if log else np.asarray
    interval = np.array(central_interval(values))
    distances = np.abs(scaled(values)[:, None] - scaled(bounds)) / np.ptp(scaled(bounds))
    on_bound = np.mean(distances < ON_BOUND, axis=0).max() >= PILED_UP
    allowed = np.ptp(scaled(np.where(np.isnan(limits), bounds, limits)))
    narrow = np.ptp(scaled(interval)) < NARROW * allowed
    note = {
        (True, True): "narrow only because it sits on a bound",
        (True, False): "sits on a bound",
        (False, True): "much narrower than the profile",
    }.get((bool(on_bound), bool(narrow)), "")
    return {"bootstrap_lower": interval[0], "bootstrap_upper": interval[1], "bootstrap_note": note}


def findings(
    results: Datasets, fits: Datasets, refitted: Datasets, floored: Datasets
) -> Iterator[str]:
    for name, rows in table(results, fits, refitted, {}).groupby("calibration", sort=False):
        by_verdict = {
            v: list(rows.parameter[rows.verdict == v]) for v in ("both sides", "one side", "flat")
        }
        yield (
            f"By the profiles of R, the data bound {len(by_verdict['both sides'])} of "
            f"{counted(len(rows), 'parameter')} of {name} "
            f"on both sides ({listed(by_verdict['both sides'])}). Bounded on one side only: "
            f"{listed(by_verdict['one side'])}. Free across the whole search range: "
            f"{listed(by_verdict['flat'])}."
        )
        if (
            "bootstrap_note" in rows
            and (stuck := rows.bootstrap_note.str.startswith("narrow only")).any()
        ):
            yield (
                f"Bootstrap intervals that are narrow only because they sit on a bound: "
                f"{listed(rows.parameter[stuck])}. They are no sign of precision."
            )
        if name in floored:
            fixed = floored[name].parameter.values[floored[name].verdict == "both sides"]
            yield f"Bounded on both sides with the floored sd: {listed(fixed)}."
        profiles = results[name]
        if profiles.best_R < profiles.fit_R - BETTER_OPTIMUM * (profiles.fit_R + 1):
            yield (
                f"A profile found a better optimum of {name} than the fit did: R = "
                f"{number(profiles.best_R)} against {number(profiles.fit_R)}. Raise fitting.starts."
            )
        else:
            yield f"No profile found a better optimum of {name} than the fit."
