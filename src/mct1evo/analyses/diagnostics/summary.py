"""How good each fit is."""

from collections.abc import Iterator

import pandas as pd
import xarray as xr

from mct1evo.display.tables import Datasets, flat
from mct1evo.display.wording import (
    counted,
    listed,
    number,
    point_name,
    worst_point,
)

# By the highest p-value of each.
MISFITS = {
    0.01: "more than noise gives",
    0.1: "at the edge of what noise gives",
    1: "within the noise",
}


def residuals(result: xr.Dataset) -> pd.DataFrame:
    values = ["observed", "sd", "predicted", "residual", "share"]
    points = result[["point_calibration", *values]]
    points = points.rename(point_calibration="calibration")
    return flat(points, ["calibration", "experiment", "observable", "day", *values])


def table(result: xr.Dataset) -> pd.DataFrame:
    columns = ["R", "p_value", "starts", "starts_at_optimum", "on_bounds", "R_without_worst"]
    return flat(result[columns], ["calibration", *columns])


def findings(result: xr.Dataset, fits: Datasets) -> Iterator[str]:
    for name, fit in fits.items():
        own, worst = result.sel(calibration=name), worst_point(fit)
        points, free, off = fit.sizes["point"], fit.sizes["parameter"], abs(float(worst.residual))
        parts = [
            f"{name}: R = {number(round(float(fit.R), 4))} for {counted(points, 'point')} "
            f"and {counted(free, 'free parameter')}."
        ]
        chance, size = float(own.p_value), next(w for p, w in MISFITS.items() if own.p_value <= p)
        parts.append(f"Against simulated repeats, that is {size} (p = {chance:.2g}).")
        if chance > 0.1 and free >= points:
            parts.append("So many parameters could fit almost anything.")
        if off >= 1:
            parts.append(
                f"The worst point, {point_name(worst)}, is {off:.1f} sd off and makes up "
                f"{off**2 / 2 / float(fit.R):.0%} of R. A fit without it has R = "
                f"{number(round(float(own.R_without_worst), 2), 3)}."
            )
        doubt = ", so a lower one may exist" if own.starts_at_optimum < 3 else ""
        parts.append(
            f"Starts that end at this R: {int(own.starts_at_optimum)} of {int(own.starts)}{doubt}."
        )
        yield " ".join([*parts, f"On a bound: {own.on_bounds.item() or 'no parameter'}."])


def cautions(result: xr.Dataset) -> Iterator[str]:
    """Of the first fit that has one: rival models mostly share it."""
    bad = result.calibration.values[result.reason.values != ""]
    if len(bad):
        reason = result.reason.sel(calibration=bad[0]).item()
        which = f"For {bad[0]}: " * (len(bad) > 1)
        yield f"The bounds hold back the best fit of {listed(bad)}, as written. {which}{reason}"
