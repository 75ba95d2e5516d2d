"""What the paper reports, read from resources/published."""

import hashlib
from collections.abc import Iterable
from functools import cache
from typing import Any

from mct1evo.data import bundle
from mct1evo.data.measurements import Reading
from mct1evo.data.yaml_file import read_mapping
from mct1evo.model.quantities import OBSERVABLES

FOLDER = bundle.ROOT / "resources" / "published"


@cache
def _table(name: str) -> dict[str, Any]:
    return read_mapping(FOLDER / f"{name}.yaml")


def parameter_sets() -> dict[str, dict[str, float]]:
    return {
        name: {parameter: float(value) for parameter, value in values.items()}
        for name, values in _table("parameters").items()
    }


def bootstrap_tables() -> dict[str, dict[str, dict[str, float]]]:
    """Mean, sd, bias, lower and upper, by calibration and parameter."""
    columns = ("mean", "sd", "bias", "lower", "upper")
    return {
        name: {p: dict(zip(columns, map(float, row), strict=True)) for p, row in rows.items()}
        for name, rows in _table("bootstrap").items()
    }


def variance_estimates() -> list[dict[str, Any]]:
    """As points with one replicate."""
    table = _table("variance_estimates")
    what = {"experiment": table["experiment"], "observable": "mct1_variance"}
    return [
        what | {"day": float(day), "replicates": (float(value),)}
        for day, value in table["by_day"].items()
    ]


def results() -> dict[str, Any]:
    return _table("results")


def printed() -> dict[str, Any]:
    """Return the entries of Tables S1 and S3 as text, with their misprints."""
    return _table("printed")


def errata() -> dict[str, str]:
    return _table("errata")


def are_the_papers(readings: Iterable[Reading]) -> bool:
    """By the values that a fit can use, whatever their order and their replicate labels."""
    values = sorted(
        f"{r.experiment} {r.observable} {r.day:.9g} {r.value:.9g}"
        for r in readings
        if r.observable in OBSERVABLES
    )
    return hashlib.sha256("\n".join(values).encode()).hexdigest()[:16] == results()["fingerprint"]
