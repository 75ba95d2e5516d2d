"""Tables, and their CSV that a spreadsheet opens safely."""

from collections.abc import Mapping
from typing import Any

import pandas as pd
import xarray as xr

Datasets = Mapping[str, xr.Dataset]


def flat(dataset: Any, columns: list[str]) -> pd.DataFrame:
    return dataset.to_dataframe().reset_index()[columns]


def csv_text(table: pd.DataFrame) -> str:
    """Numbers have 12 digits. Text that a spreadsheet would run as a formula gets a leading '."""
    cells = table.astype(object).map(_cell)
    return str(cells.to_csv(index=False, lineterminator="\n"))


def _cell(value: Any) -> str:
    if not isinstance(value, str):
        return "" if pd.isna(value) else f"{value:.12g}" if isinstance(value, float) else str(value)
    try:
        float(value)
    except ValueError:
        return f"'{value}" if value.startswith(("=", "+", "-", "@", "\t", "\r")) else value
    return value
