"""The coverage of each interval."""

import pandas as pd
import xarray as xr


def shares(result: xr.Dataset) -> pd.DataFrame:
    table = result.to_dataframe().reset_index()
    groups = table.groupby(["replicates", "interval", "parameter", "truth"], sort=False).covered
    table = groups.agg(experiments="size", coverage="mean").reset_index()
    table.insert(0, "data", "simulated")
    return table
