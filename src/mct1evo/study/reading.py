"""A study's measurements, read as its config says."""

from pathlib import Path
from typing import Any

from mct1evo.data.late_start import from_first_samples
from mct1evo.data.measurements import Measurements
from mct1evo.data.reader import read_measurements
from mct1evo.model.errors import InputError
from mct1evo.study.schema import Config


def reader_options(config: Config) -> dict[str, Any]:
    options = config.data.model_dump(exclude={"file", "cell_line"})
    follows = {name: entry.follows for name, entry in config.experiments.items() if entry.follows}
    return options | {"experiment": next(iter(config.experiments)), "follows": follows}


def read_for(config: Config, file: Path) -> Measurements:
    measurements = read_measurements(file, **reader_options(config))
    for name, place in measurements.experiments.items():
        if name not in config.experiments:
            raise InputError(
                f"{place}: the experiment {name!r} is not "
                f"under `experiments` in the config ({', '.join(config.experiments)})"
            )
    started = [name for name, entry in config.experiments.items() if entry.initial]
    return from_first_samples(measurements, started, reader_options(config)["follows"])
