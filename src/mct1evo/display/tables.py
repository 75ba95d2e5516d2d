"""From datasets to tables."""

from collections.abc import Mapping
from typing import Any

import pandas as pd
import xarray as xr

from mct1evo.display.csv_text import csv_text

Datasets = Mapping[str, xr.Dataset]


def flat(dataset: Any, columns: list[str]) -> pd.DataFrame:
    return dataset.to_dataframe().reset_index()[columns]


def frame_text(table: pd.DataFrame) -> str:
    return csv_text(table.columns, table.itertuples(index=False))
