"""Which single measurement would help most."""

from collections.abc import Iterator
from math import comb

import numpy as np
import pandas as pd
import xarray as xr

from mct1evo.display.tables import flat
from mct1evo.display.wording import listed, number, point_name
from mct1evo.model.quantities import OBSERVABLES

WEAK_SEPARATION = 1  # sd


def ranking(result: xr.Dataset) -> pd.DataFrame:
    table = flat(result.separation, ["observable", "day", "experiment", "separation"])
    table.insert(0, "rank", range(1, len(table) + 1))
    for name in result.calibration.values:
        table[f"predicted_by_{name}"] = result.predicted.sel(calibration=name).values
    return table


def check(result: xr.Dataset) -> pd.DataFrame:
    right = (result.picked == result.truth).sum("trial")
    return pd.DataFrame(
        {"data": "simulated", "true_model": result.truth.values, "trials": result.sizes["trial"]}
        | {
            f"picked_{design}_top": right.sel(design=design).values
            for design in result.design.values
        }
    )


def findings(result: xr.Dataset, fit: xr.Dataset) -> Iterator[str]:
    yield (
        "This ranks single further readings by the best fits of the models as they are written. "
        "It is a check, and not the report's advice."
    )
    yield from _best(result, fit)


def _right_choices(result: xr.Dataset) -> np.ndarray:
    """By true model and trial: first without the measurement, then with it."""
    return (result.picked == result.truth).values.swapaxes(0, 1)


def _helps(result: xr.Dataset) -> bool:
    """By a sign test on the trials that the measurement changed."""
    without, including = _right_choices(result)
    gained, lost = int((including & ~without).sum()), int((without & ~including).sum())
    return sum(comb(gained + lost, k) for k in range(lost + 1)) / 2 ** (gained + lost) < 0.05


def _best(result: xr.Dataset, fit: xr.Dataset) -> Iterator[str]:
    top, trials = result.isel(candidate=0), result.sizes["trial"] * result.sizes["truth"]
    values = zip(top.calibration.values, top.predicted.values, strict=True)
    yield (
        f"The best fits disagree most on {point_name(top)}. They predict "
        f"{listed(f'{number(value, 2)} ({name})' for name, value in values)} "
        f"{OBSERVABLES[top.observable.item()].unit.replace('^2', '²')}, on average "
        f"{float(top.separation):.1f} sd apart"
        + (
            ", so that even this reading is unlikely to decide."
            if top.separation < WEAK_SEPARATION and not _helps(result)
            else "."
        )
    )
    samples = set(zip(fit.experiment.values, fit.day.values, strict=True))
    known = [
        key in samples for key in zip(result.experiment.values, result.day.values, strict=True)
    ]
    if any(known) and not known[0]:
        near = result.isel(candidate=known.index(True))
        yield (
            f"On a day that is sampled already, the best is {point_name(near)}, "
            f"at {float(near.separation):.1f} sd."
        )
    without, including = _right_choices(result)
    outcome = "so it helps" if _helps(result) else "which does not show that it helps"
    yield (
        f"Of {trials} simulated experiments, AIC picked the model that had generated the data in "
        f"{including.sum()} with that measurement and in {without.sum()} without it, {outcome}."
    )
