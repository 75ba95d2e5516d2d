"""The coverage of each interval."""

import pandas as pd
import xarray as xr


def shares(result: xr.Dataset) -> pd.DataFrame:
    table = result.to_dataframe().reset_index()
    groups = table.groupby(["replicates", "interval", "parameter", "truth"], sort=False).covered
    table = groups.agg(experiments="size", coverage="mean").reset_index()
    table.insert(0, "data", "simulated")
    return table


def posterior_shares(result: xr.Dataset) -> pd.DataFrame:
    """The error is over experiments, since the intervals of one are not independent."""
    table = result.drop_dims("parameter").to_dataframe().reset_index()
    table["truth"] = table.from_prior.map({True: "prior", False: "given"})
    table = table.groupby(["truth", "of"], sort=False).agg(
        experiments=("coverage", "size"),
        converged=("converged", "sum"),
        coverage=("coverage", "mean"),
        error=("coverage", "sem"),
    )
    return table.reset_index().assign(data="simulated")[["data", "truth", "of", *table]]
