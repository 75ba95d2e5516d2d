"""A study's measurements, read as its config says."""

from pathlib import Path
from typing import Any

from mct1evo.data.measurements import Measurements
from mct1evo.data.reader import read_measurements
from mct1evo.model.errors import InputError
from mct1evo.study.schema import Config


def reader_options(config: Config) -> dict[str, Any]:
    options = config.data.model_dump(exclude={"file", "cell_line"})
    follows = {name: entry.follows for name, entry in config.experiments.items() if entry.follows}
    options |= {"experiment": next(iter(config.experiments)), "follows": follows}
    return options | {"started": [name for name, e in config.experiments.items() if e.initial]}


def read_for(config: Config, file: Path) -> Measurements:
    measurements = read_measurements(file, **reader_options(config))
    for name, place in measurements.experiments.items():
        if name not in config.experiments:
            raise InputError(
                f"{place}: the experiment {name!r} is not "
                f"under `experiments` in the config ({', '.join(config.experiments)})"
            )
    return measurements
