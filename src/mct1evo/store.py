"""Result files. Each appears whole or not at all, and says what made it."""

import json
from collections.abc import Mapping
from dataclasses import asdict
from pathlib import Path
from typing import Any

import xarray as xr

from mct1evo import __version__
from mct1evo.model.errors import InputError
from mct1evo.model.problem import Problem
from mct1evo.writing import RECORD
from mct1evo.writing import replacing as replacing

FORMAT_VERSION = 1


def stamped(dataset: xr.Dataset, *, seed: int, settings: Mapping[str, Any]) -> xr.Dataset:
    return dataset.assign_attrs(
        format_version=FORMAT_VERSION,
        package_version=__version__,
        seed=seed,
        settings=json.dumps(settings, default=_plain),
    )


def _plain(setting: Any) -> Any:
    return setting.as_dict() if isinstance(setting, Problem) else asdict(setting)


def _groups(dataset: xr.Dataset) -> dict[str, list[str]]:
    """The variables that the file keeps in NetCDF groups, where ArviZ looks for them."""
    return json.loads(dataset.attrs.get("groups", "{}"))


def save(dataset: xr.Dataset, path: str | Path) -> None:
    for name, variable in dataset.variables.items():
        assert {"units", "long_name"} <= set(variable.attrs), f"{name} is not labelled"
    dataset = dataset.drop_encoding()  # or a text is cut to the width of the first file's
    with replacing(path) as partial:
        groups = _groups(dataset)
        grouped = [name for names in groups.values() for name in names]
        dataset.drop_vars(grouped).to_netcdf(partial, engine="netcdf4")
        for group, names in groups.items():
            dataset[names].to_netcdf(partial, mode="a", group=group, engine="netcdf4")


def _read(path: str | Path, group: str | None = None) -> xr.Dataset:
    return xr.load_dataset(path, group=group, engine="netcdf4", decode_timedelta=False)


def load(path: str | Path) -> xr.Dataset:
    """Read a result whole, with all its groups, and close its file."""
    try:
        dataset = _read(path)
        for group in _groups(dataset):
            dataset.update(_read(path, group))
    except OSError as error:
        raise InputError(f"{path}: cannot be read as a result: {error.strerror}") from None
    if dataset.attrs.get("format_version", 0) > FORMAT_VERSION:
        raise InputError(f"{path}: written by a newer mct1evo; upgrade to read it")
    dataset.attrs.pop(RECORD, None)  # it speaks for this file, and not for what is made from it
    return dataset
