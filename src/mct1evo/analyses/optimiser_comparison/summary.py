"""Where each optimiser ended."""

from collections.abc import Iterator

import pandas as pd

from mct1evo.display.tables import Datasets
from mct1evo.display.wording import number


def table(result: Datasets) -> pd.DataFrame:
    ends = {
        name: records.to_dataframe().groupby("optimiser", sort=False).last()
        for name, records in result.items()
    }
    return pd.concat(ends, names=["calibration"]).reset_index()


def findings(result: Datasets) -> Iterator[str]:
    for name, rows in table(result).groupby("calibration", sort=False):
        ends = [
            f"{row.optimiser} reached R = {number(row.R)} "
            f"in {row.evaluations:,.0f} solves and {row.seconds:.1f} s"
            for row in rows.itertuples()
        ]
        yield f"{name}: {'; '.join(ends)}."
