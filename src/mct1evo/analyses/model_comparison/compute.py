"""Can the models be told apart? R is the negative log-likelihood, up to a shared constant."""

from collections.abc import Mapping

import numpy as np
import xarray as xr

from mct1evo.inference.calibration import akaike
from mct1evo.model.labels import labelled, score, text

CLEAR_LEAD = 4  # in AIC: the runner-up is then less than a seventh as likely


def compare(fits: Mapping[str, Mapping[str, xr.Dataset]]) -> xr.Dataset:
    """From the fits by noise model and calibration."""
    models = next(iter(fits.values()))
    scores = np.array([[float(fit.R) for fit in by_model.values()] for by_model in fits.values()])
    free = np.array([fit.sizes["parameter"] for fit in models.values()])
    points = next(iter(models.values())).sizes["point"]
    aic, dims = akaike(scores, free), ("noise", "calibration")
    lead = np.diff(np.sort(aic))[:, 0]
    variables = {
        "R": score(dims, scores),
        "free_parameters": labelled("calibration", free, "1", "number of free parameters"),
        "points": labelled((), points, "1", "number of fitted points"),
        "AIC": labelled(dims, aic, "1", "2 R + 2 k"),
        "BIC": labelled(dims, 2 * scores + free * np.log(points), "1", "2 R + k ln(points)"),
        "best": text("noise", np.array(list(models))[aic.argmin(axis=1)], "lowest AIC"),
        "lead": labelled("noise", lead, "1", "AIC of the runner-up less that of the best"),
        "clear": labelled("noise", lead >= CLEAR_LEAD, "1", f"the lead is {CLEAR_LEAD} or more"),
    }
    coords = {
        "noise": text("noise", list(fits), "noise model"),
        "calibration": text("calibration", list(models), "model"),
    }
    return xr.Dataset(variables, coords, {"clear_lead": CLEAR_LEAD})
