"""From datasets to tables."""

from collections.abc import Callable, Mapping
from typing import Any

import pandas as pd
import xarray as xr

from mct1evo.display.csv_text import csv_text

Datasets = Mapping[str, xr.Dataset]


def flat(dataset: Any, columns: list[str]) -> pd.DataFrame:
    return dataset.to_dataframe().reset_index()[columns]


def with_texts(table: pd.DataFrame, changed: Callable[[str], str]) -> pd.DataFrame:
    """Return the table with each cell of text changed."""
    texts = {cell for cell in table.to_numpy(object).ravel() if isinstance(cell, str)}
    changes = {text: changed(text) for text in texts if changed(text) != text}
    return table.replace(changes) if changes else table


def frame_text(table: pd.DataFrame) -> str:
    return csv_text(table.columns, table.itertuples(index=False))
