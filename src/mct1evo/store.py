"""Result files. Each appears whole or not at all, and says what made it."""

import json
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import xarray as xr

from mct1evo import __version__
from mct1evo.model.errors import InputError
from mct1evo.study.writing import replacing as replacing

FORMAT_VERSION = 1


def stamped(dataset: xr.Dataset, *, seed: int, settings: Mapping[str, Any]) -> xr.Dataset:
    return dataset.assign_attrs(
        format_version=FORMAT_VERSION,
        package_version=__version__,
        seed=seed,
        settings=json.dumps(settings),
    )


def save(dataset: xr.Dataset, path: str | Path) -> None:
    for name, variable in dataset.variables.items():
        assert {"units", "long_name"} <= set(variable.attrs), f"{name} is not labelled"
    with replacing(path) as partial:
        dataset.to_netcdf(partial, engine="netcdf4")


def load(path: str | Path) -> xr.Dataset:
    """Read a result whole, and close its file."""
    try:
        dataset = xr.load_dataset(path, engine="netcdf4", decode_timedelta=False)
    except OSError as error:
        raise InputError(f"{path}: cannot be read as a result: {error.strerror}") from None
    if dataset.attrs.get("format_version", 0) > FORMAT_VERSION:
        raise InputError(f"{path}: written by a newer mct1evo; upgrade to read it")
    return dataset
