"""Each public function gives the table results/tables/<its name>.csv."""

from collections.abc import Iterator
from typing import Any

import numpy as np
import pandas as pd

from mct1evo import published
from mct1evo.model.intervals import ON_BOUND, central_interval
from mct1evo.model.labels import parameters_of
from mct1evo.model.quantities import PARAMETERS
from mct1evo.report.reproduction import claims
from mct1evo.report.wording import Results

# A bootstrap interval is narrow if it spans less than this share of the profile interval.
NARROW = 0.25
PILED_UP = 0.25  # it sits on a bound if this share of the refits do


def sources(results: Results) -> Iterator[tuple[str, Results]]:
    return ((source, results[source]) for source in ("published", "refit") if source in results)


def _flat(dataset: Any, columns: list[str]) -> pd.DataFrame:
    return dataset.to_dataframe().reset_index()[columns]


def reproduction(results: Results) -> pd.DataFrame:
    return pd.DataFrame(claims(results))


def calibration(results: Results) -> pd.DataFrame:
    """Table S1, and the optimum of Table S3."""
    rows = [
        {"source": source, "calibration": name, "R": float(fit.R)} | parameters_of(fit)
        for source, own in sources(results)
        for name, fit in own["fits"].items()
    ]
    return pd.DataFrame(rows, columns=["source", "calibration", "R", *PARAMETERS])


def bootstrap(results: Results) -> pd.DataFrame:
    """Tables S2 and S3. The bias is the optimum less the mean, for the published rows too."""
    rows = []
    for source, own in sources(results):
        for name, refits in results["bootstrap"].items():
            if source == "refit":
                table = {p: _statistics(refits[p].values) for p in PARAMETERS if p in refits}
            else:
                table = published.bootstrap_tables().get(name, {})
            for parameter, row in table.items():
                optimum = float(own["fits"][name][parameter])
                rows.append(
                    {"source": source, "calibration": name, "parameter": parameter}
                    | {"unit": PARAMETERS[parameter].unit, "optimum": optimum}
                    | {"mean": row["mean"], "sd": row["sd"], "bias": optimum - row["mean"]}
                    | {"lower": row["lower"], "upper": row["upper"]}
                )
    return pd.DataFrame(rows)


def _statistics(values: np.ndarray) -> dict[str, float]:
    lower, upper = central_interval(values)
    return {"mean": values.mean(), "sd": values.std(ddof=1), "lower": lower, "upper": upper}


def long_term(results: Results) -> pd.DataFrame:
    rows = [
        {"source": source, "calibration": name, "y_H": level}
        | {"day_reaching_y_H": "not reached" if np.isnan(day) else day}
        | {"days_simulated": float(runs.day[-1])}
        for source, own in sources(results)
        if (runs := own.get("long_term")) is not None
        for name, level, day in zip(
            runs.calibration.values, runs.y_H.values, runs.day_reaching_y_H.values, strict=True
        )
    ]
    return pd.DataFrame(rows)


def residuals(results: Results) -> pd.DataFrame:
    values = ["observed", "sd", "predicted", "residual", "share"]
    points = results["diagnostics"][["point_calibration", *values]]
    points = points.rename(point_calibration="calibration")
    return _flat(points, ["calibration", "experiment", "observable", "day", *values])


def diagnostics(results: Results) -> pd.DataFrame:
    columns = ["R", "p_value", "starts", "starts_at_optimum", "on_bounds"]
    return _flat(results["diagnostics"][columns], ["calibration", *columns])


def identifiability(results: Results) -> pd.DataFrame:
    """An empty profile limit is a side that stays open up to the bound."""
    rows = []
    for name, profiles in results["profiles"].items():
        fit, refits = results["refit"]["fits"][name], results["bootstrap"].get(name)
        table = published.bootstrap_tables().get(name, {}) if "published" in results else None
        for parameter in profiles.parameter.values.tolist():
            profile, box = profiles.sel(parameter=parameter), fit.sel(parameter=parameter)
            row = {"calibration": name, "parameter": parameter, "optimum": float(fit[parameter])}
            row |= {"profile_lower": float(profile.lower), "profile_upper": float(profile.upper)}
            row |= {"verdict": profile.verdict.item()}
            if refits is not None:
                row |= _bootstrap_columns(refits[parameter].values, profile, box)
            if table is not None:
                row |= {
                    f"published_{end}": table.get(parameter, {}).get(end)
                    for end in ("lower", "upper")
                }
            rows.append(row)
    return pd.DataFrame(rows)


def _bootstrap_columns(values: np.ndarray, profile: Any, box: Any) -> dict[str, Any]:
    bounds = np.array([float(box.lower_bound), float(box.upper_bound)])
    limits = np.array([float(profile.lower), float(profile.upper)])
    log = PARAMETERS[profile.parameter.item()].log_scale and bounds[0] > 0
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


def model_comparison(results: Results) -> pd.DataFrame:
    columns = ["R", "free_parameters", "AIC", "BIC"]
    table = results["model_comparison"][columns].to_dataframe(["noise", "calibration"])
    return table.reset_index()[["noise", "calibration", *columns]]


def sensitivity(results: Results) -> pd.DataFrame:
    columns = ["observable", "day", "parameter", "S1", "S1_conf", "ST", "ST_conf"]
    return _flat(results["sensitivity"], [*columns, "range_lower", "range_upper"])


def next_measurement(results: Results) -> pd.DataFrame:
    advice = results["next_measurement"]
    table = _flat(advice.separation, ["observable", "day", "experiment", "separation"])
    table.insert(0, "rank", range(1, len(table) + 1))
    for name in advice.calibration.values:
        table[f"predicted_by_{name}"] = advice.predicted.sel(calibration=name).values
    return table


def next_measurement_check(results: Results) -> pd.DataFrame:
    advice = results["next_measurement"]
    right = (advice.picked == advice.truth).sum("trial")
    return pd.DataFrame(
        {"data": "simulated", "true_model": advice.truth.values, "trials": advice.sizes["trial"]}
        | {
            f"picked_{design}_top": right.sel(design=design).values
            for design in advice.design.values
        }
    )


def optimisers(results: Results) -> pd.DataFrame:
    ends = {
        name: records.to_dataframe().groupby("optimiser", sort=False).last()
        for name, records in results["optimisers"].items()
    }
    return pd.concat(ends, names=["calibration"]).reset_index()


def coverage(results: Results) -> pd.DataFrame:
    table = results["coverage"].to_dataframe().reset_index()
    groups = table.groupby(["replicates", "interval", "parameter", "truth"], sort=False).covered
    table = groups.agg(experiments="size", coverage="mean").reset_index()
    table.insert(0, "data", "simulated")
    return table
