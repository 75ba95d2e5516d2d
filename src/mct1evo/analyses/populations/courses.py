"""What the peaks do in an experiment, and when that rules out a model of one population."""

from collections.abc import Collection

import pandas as pd
import xarray as xr

ONE_PEAK, STEADY, CHANGING = "one peak", "steady", "changing"
LARGEST_MINORITY = 0.25  # beyond this, neither peak is the culture


def courses(result: xr.Dataset) -> pd.DataFrame:
    """Return a row for each experiment, indexed by its name."""
    names = [name for name, variable in result.items() if variable.dims == ("experiment",)]
    return result[names].to_dataframe()


def objecting(result: xr.Dataset, experiments: Collection[str]) -> pd.DataFrame:
    """Return the courses of those `experiments` that are no one population, the worst first."""
    own = courses(result).loc[lambda rows: rows.index.isin(experiments)]
    even = (own.course == STEADY) & own.mean_share.between(LARGEST_MINORITY, 1 - LARGEST_MINORITY)
    found = own[(own.course == CHANGING) | even].assign(span=own.highest_share - own.lowest_share)
    return found.dropna(subset="course").sort_values(["course", "span"], ascending=[True, False])


def objection(result: xr.Dataset, experiments: Collection[str]) -> str:
    """Return why a verdict on these experiments is withheld; empty if it is not."""
    if objecting(result, experiments).empty:
        return ""
    return "every model of signalling or fluctuation takes the two peaks for one population"
