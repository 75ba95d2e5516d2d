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
    options |= {"marker": config.marker} if config.marker else {}
    return options | {"started": [name for name, e in config.experiments.items() if e.initial]}


def files_of(config: Config, folder: str | Path = ".") -> list[Path]:
    """All that hold the study's tables. If data.file is among them, it comes first."""
    names = [table.get("file") or config.data.file for table in config.data.tables]
    names.sort(key=lambda name: name != config.data.file)
    return [Path(folder, name) for name in dict.fromkeys(names or [config.data.file])]


def read_any(config: Config, file: Path, folder: str | Path, is_new: bool = False) -> Measurements:
    """Whatever its experiments are called. `file` stands in for data.file."""
    options = reader_options(config)
    own = [path.resolve() for path in (Path(folder, config.data.file), *files_of(config, folder))]
    if file.resolve() not in own and all(table.get("file") for table in config.data.tables):
        options["tables"] = []  # they are all about other files
    return read_measurements(file, **options, folder=str(folder), is_new=is_new)


def read_for(config: Config, file: Path, folder: str | Path = ".") -> Measurements:
    measurements, known = read_any(config, file, folder), config.experiments
    for name, place in measurements.experiments.items():
        if name not in known:
            raise InputError(
                f"{place}: the experiment {name!r} is not "
                f"under `experiments` in the config ({', '.join(known)})"
            )
    return measurements
