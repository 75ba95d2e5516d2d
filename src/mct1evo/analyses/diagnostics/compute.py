"""Is a fit good, and is it the optimum?"""

from collections.abc import Mapping

import numpy as np
import xarray as xr

from mct1evo.inference.misfit import reasons
from mct1evo.model.labels import labelled, text

SAME_OPTIMUM = 1e-3  # relative difference in R


def diagnose(fits: Mapping[str, xr.Dataset], seed: int) -> xr.Dataset:
    """`point` runs through the points of one calibration after another."""
    parts = [_diagnose(fit, seed) for fit in fits.values()]
    points = xr.concat([part for part, _ in parts], "point")
    points["point_calibration"] = text(
        "point", np.repeat(list(fits), [fit.sizes["point"] for fit in fits.values()]), "calibration"
    )
    summary = xr.concat([part for _, part in parts], "calibration", join="outer")
    return points.merge(summary).assign_coords(
        calibration=text("calibration", list(fits), "calibration")
    )


def _diagnose(fit: xr.Dataset, seed: int) -> tuple[xr.Dataset, xr.Dataset]:
    best, scores = float(fit.R), np.sort(fit.start_R.values)
    share = 0.5 * fit.residual.values**2 / (best or 1)
    points = fit[["observed", "sd", "predicted", "residual"]].assign(
        share=labelled("point", share, "1", "the point's share of R")
    )
    sides = zip(fit.parameter.values, fit.on_bound.values, strict=True)
    on_bounds = ", ".join(f"{name} ({side})" for name, side in sides if side)
    reaching = np.sum(scores <= best + SAME_OPTIMUM * (best + 1))
    variables = {
        "R": fit.R.variable,
        "ranked_R": labelled("rank", scores, "1", "R of the starts, best first"),
        "starts": labelled((), len(scores), "1", "number of starts"),
        "starts_at_optimum": labelled((), reaching, "1", "starts within 0.1% of the best R"),
        "p_value": fit.p_value.variable,
        "reason": text((), " ".join(reasons(fit, seed)), "why the fit is bad, if the bounds are"),
        "on_bounds": text((), on_bounds, "parameters on a bound"),
    }
    rank = labelled("rank", np.arange(1, len(scores) + 1), "1", "rank of the start")
    return points.drop_attrs(deep=False), xr.Dataset(variables, {"rank": rank})
