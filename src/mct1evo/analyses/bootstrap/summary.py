"""The statistics of the refits, and the spread of the ensembles."""

from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np
import pandas as pd

from mct1evo.display.tables import Datasets
from mct1evo.display.wording import (
    number,
    point_name,
)
from mct1evo.model.intervals import central_interval
from mct1evo.model.labels import parameter_names


def table(
    fits: Mapping[str, Datasets], refitted: Datasets, given: Mapping[str, Any]
) -> pd.DataFrame:
    """The bias is the optimum less the mean, for the given rows too."""
    rows = []
    for source, own in fits.items():
        for name, refits in refitted.items():
            if name not in own:
                continue
            if source == "refit":
                statistics = {p: _statistics(refits[p].values) for p in parameter_names(refits)}
            else:
                statistics = given[source].get(name, {})
            for key, row in statistics.items():
                optimum = float(own[name][key])
                rows.append(
                    {"source": source, "calibration": name, "parameter": key}
                    | {"unit": own[name][key].units, "optimum": optimum}
                    | {"mean": row["mean"], "sd": row["sd"], "bias": optimum - row["mean"]}
                    | {"lower": row["lower"], "upper": row["upper"]}
                )
    return pd.DataFrame(rows)


def _statistics(values: np.ndarray) -> dict[str, float]:
    lower, upper = central_interval(values)
    return {"mean": values.mean(), "sd": values.std(ddof=1), "lower": lower, "upper": upper}


def findings(ensembles: Mapping[str, Datasets], observable: str) -> Iterator[str]:
    for name, kinds in ensembles.items():
        spans = {}
        for kind, ensemble in kinds.items():
            last = ensemble[observable].isel(experiment=0, day=-1)
            spans[kind] = f"{number(last.min(), 3)} to {number(last.max(), 3)}"
        yield (
            f"{name}: {point_name(last.assign_coords(observable=observable))} spans "
            f"{spans['refits']} over the refits as they are, and {spans['independent']} when each "
            "parameter is drawn on its own, without its correlations."
        )
