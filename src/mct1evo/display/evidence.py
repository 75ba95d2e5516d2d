"""The evidence for rival models, in words and tables."""

from collections.abc import Mapping
from typing import Any

import numpy as np


def chance(probability: float) -> str:
    """In per cent, and never rounded to a certainty."""
    if not 0.001 <= probability <= 0.999:
        return "under 0.1%" if probability < 0.5 else "over 99.9%"
    return f"{probability:.{0 if 0.01 <= probability <= 0.99 else 1}%}"


def labels_in(result: Any) -> dict[str, str]:
    """Return each explanation's name for sentences, from a verdict or from what follows it."""
    names = result[result.label.dims[0]].values.tolist()
    return dict(zip(names, result.label.values.tolist(), strict=True))


def best_in_words(verdict: Any) -> str:
    """Name the likeliest model, unless the verdict is withheld."""
    label = labels_in(verdict)[verdict.best.item()]
    if verdict.sizes["explanation"] == 1:
        return f"the model {label}"
    return "the closest model" if verdict.withheld.item() else f"the likeliest model ({label})"


def evidence_table(
    posteriors: Mapping[str, Mapping[str, Any]], probabilities: Mapping[str, Mapping[str, float]]
) -> Any:
    """Both arguments are by data and model. A model may lack a probability."""
    import pandas as pd

    rows = []
    for data, own in posteriors.items():
        for name, posterior in own.items():
            found = posterior[["log_evidence", "log_evidence_error"]].where(posterior.converged)
            probability = probabilities[data].get(name, np.nan)
            rows.append((data, name, *map(float, found.values()), probability))
    columns = ["data", "calibration", "log_evidence", "error", "probability"]
    return pd.DataFrame(rows, columns=columns)
