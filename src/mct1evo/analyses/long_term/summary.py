"""When mean MCT1 reaches y_H."""

from collections.abc import Iterator, Mapping

import numpy as np
import pandas as pd

from mct1evo.display.tables import Datasets
from mct1evo.display.wording import crossing


def table(results: Datasets) -> pd.DataFrame:
    rows = [
        {"source": source, "calibration": name, "y_H": level}
        | {"day_reaching_y_H": "not reached" if np.isnan(day) else day}
        | {"days_simulated": float(runs.day[-1])}
        for source, runs in results.items()
        for name, level, day in zip(
            runs.calibration.values, runs.y_H.values, runs.day_reaching_y_H.values, strict=True
        )
    ]
    return pd.DataFrame(rows)


def findings(results: Datasets, titles: Mapping[str, str], experiment: str) -> Iterator[str]:
    for source, runs in results.items():
        days = [f"{n}, {crossing(runs.sel(calibration=n))}" for n in runs.calibration.values]
        yield f"With {titles[source]}, mean MCT1 in {experiment} reaches y_H: {'; '.join(days)}."
        main = runs.isel(calibration=0)
        changes = [f"with {name}, {crossing(main, name)}" for name in runs.variant.values]
        yield f"Within that set of {main.calibration.item()}: {'; '.join(changes)}."
    yield (
        "These are extrapolations, and ill-conditioned: fits that are equally good can give very "
        "different days. So the days of two models say nothing of their mechanisms."
    )
