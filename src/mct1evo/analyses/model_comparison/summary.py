"""Which model AIC and BIC prefer."""

from collections.abc import Iterator

import pandas as pd
import xarray as xr

from mct1evo.display.wording import (
    with_floor,
)


def table(result: xr.Dataset) -> pd.DataFrame:
    columns = ["R", "free_parameters", "AIC", "BIC"]
    table = result[columns].to_dataframe(["noise", "calibration"])
    return table.reset_index()[["noise", "calibration", *columns]]


def findings(result: xr.Dataset) -> Iterator[str]:
    floor = with_floor(result.relative_floor).capitalize()
    for noise, opening in zip(result.noise.values, ("With the stated sd", floor), strict=True):
        own = result.sel(noise=noise)
        verdict = "a clear lead" if own.clear else "too little to tell the models apart"
        yield (
            f"{opening}, {own.best.item()} has the lowest AIC, by {float(own.lead):.1f}: "
            f"{verdict}. The lowest BIC is that of {own.BIC.idxmin().item()}."
        )
    if result.points <= 2 * result.free_parameters.max():
        yield (
            f"With {int(result.points)} points for up to {int(result.free_parameters.max())} "
            "parameters, both criteria are only rough guides."
        )
    yield (
        "One point with a small sd can carry such a ranking: see R without the worst point, above. "
        "No verdict of this report rests on it."
    )
