"""A study: the config and the measurements, checked against each other.

It turns both into the plain settings that each computation takes. The Snakefile builds one before
any job starts, so this module keeps clear of heavy libraries.
"""

import warnings
from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from functools import cache, cached_property, partial
from itertools import product
from pathlib import Path
from statistics import fmean
from typing import Any

from mct1evo.analyses.scope import Calibration
from mct1evo.data import bundle
from mct1evo.data.measurements import Measurements, Reading
from mct1evo.data.points import Point, by_point, fitted_points
from mct1evo.display.marker import renaming
from mct1evo.model.errors import InputError
from mct1evo.model.problem import Problem
from mct1evo.model.quantities import OBSERVABLES, PAPERS_MARKER, STATES
from mct1evo.paper import published
from mct1evo.study.loading import check_box, load_config
from mct1evo.study.reading import read_for
from mct1evo.study.scaling import factor_of, scaled
from mct1evo.study.schema import Config

Settings = dict[str, Any]


@dataclass(frozen=True)
class Study:
    config: Config
    file: Path
    read: Callable[[], Measurements]  # once, when first needed, for every cell line's study
    line: str | None = None  # in place of data.cell_line

    @classmethod
    def open(
        cls, folder: str | Path = ".", *overlays: Mapping[str, Any], data: str | Path | None = None
    ) -> "Study":
        """The study in `folder`; if there is none, the paper's. `data` replaces its file."""
        if not Path(folder).is_dir():
            raise InputError(f"{folder}: no such folder")
        if not all(isinstance(overlay, Mapping) for overlay in overlays):
            raise InputError("settings must be a mapping, such as {'seed': 2}")
        has_config = Path(folder, bundle.CONFIG).exists()
        config = load_config(Path(folder if has_config else bundle.ROOT, bundle.CONFIG), *overlays)
        file = Path(folder, config.data.file) if data is None else Path(data)
        if not (has_config or data or file.exists()) and Path(config.data.file) == bundle.WORKBOOK:
            file = bundle.ROOT / bundle.WORKBOOK
        return cls(config, file, cache(partial(read_for, config, file, folder)))

    @property
    def measurements(self) -> Measurements:
        return self.read()

    @cached_property
    def cell_lines(self) -> list[str]:
        return list(dict.fromkeys(reading.cell_line for reading in self.measurements.readings))

    @cached_property
    def cell_line(self) -> str:
        lines, wanted = self.cell_lines, self.line or self.config.data.cell_line
        chosen = wanted or (lines[0] if len(lines) == 1 else published.results()["cell_line"])
        if chosen not in lines:
            problem = f"{self.file} has no {wanted!r}" if wanted else "pick one"
            raise InputError(f"config: data.cell_line: {problem} (in the file: {', '.join(lines)})")
        return chosen

    def each_cell_line(self) -> list["Study"]:
        """The study of the chosen line; if none is chosen yet, one for each that could be."""
        if self.config.data.cell_line or published.results()["cell_line"] in self.cell_lines:
            return [self]
        return [replace(self, line=line) for line in self.cell_lines]

    @cached_property
    def readings(self) -> list[Reading]:
        """Those of the chosen cell line that the model can predict."""
        return [
            reading
            for reading in self.measurements.readings
            if reading.cell_line == self.cell_line and reading.observable in OBSERVABLES
        ]

    @cached_property
    def marker(self) -> str:
        """The marker's name: the config's, or else the one that the measurements give."""
        return self.config.marker or self.measurements.marker

    def naming(self) -> Settings:
        """Return the arguments of `renaming`."""
        words = [*self.config.experiments, *self.config.calibrations]
        words += self.measurements.own_words()
        return {"marker": self.marker, "kept": sorted({w for w in words if PAPERS_MARKER in w})}

    def worded(self, text: str) -> str:
        """Return a sentence of ours with the marker's name. The reader's notes have it already."""
        return text if text in self.measurements.notes else renaming(**self.naming())(text)

    def warn(self, *texts: str) -> None:
        """Tell the user of a function or a command."""
        for text in texts:
            warnings.warn(self.worded(text), stacklevel=3)

    @cached_property
    def _by_point(self) -> dict[tuple[str, str, float], list[Reading]]:
        return by_point(self.readings)

    @cached_property
    def means(self) -> dict[tuple[str, str, float], float]:
        """By experiment, observable and day."""
        return {key: fmean(r.value for r in rows) for key, rows in self._by_point.items()}

    def fitted_days(self, experiment: str) -> list[float]:
        return sorted({day for name, _, day in self.means if name == experiment and day > 0})

    def experiment(self, name: str) -> Settings:
        """The arguments of an Experiment."""
        if name not in self.config.experiments:
            known = ", ".join(self.config.experiments)
            raise InputError(f"unknown experiment {name!r} (in the config: {known})")
        initial = {observable: self._initial(name, observable) for observable in STATES}
        return {"initial": initial} | self.config.experiments[name].arguments() | self._sorted(name)

    def _sorted(self, name: str) -> Settings:
        """One that follows a sorted experiment starts from the same part, unless it has its own."""
        own = self.config.experiments[name]
        source = name if own.sorted else own.follows or name
        part = self.config.experiments[source].sorted
        for experiment, observable in product((name, source), ("mct1", "mct1_variance")):
            given = own.initial | self.config.experiments[experiment].initial
            measured = (experiment, observable, 0) in self.means and observable not in given
            if measured and min(part.values(), default=1) < 1:
                raise InputError(
                    f"config: experiments.{source}.sorted: {experiment!r} has day-0 readings of "
                    f"{observable}. If they are of the sorted cells, set its `sorted` to "
                    "{top: 1}; if they are from before the sorting, give them under `initial`"
                )
        return {"sorted": part} if part else {}

    def _sources(self, experiment: str) -> list[str]:
        return [experiment, *filter(None, [self.config.experiments[experiment].follows])]

    def start_readings(self, experiment: str, observable: str) -> dict[str, float]:
        """Return day 0's readings by the replicate's label. A value that is set counts as one."""
        for source in self._sources(experiment):
            if (given := self.config.experiments[source].initial.get(observable)) is not None:
                return {"as set": given}
            if rows := self._by_point.get((source, observable, 0)):
                return {reading.replicate: reading.value for reading in rows}
        return {}

    def known_start(self, experiment: str, observable: str) -> float | None:
        readings = self.start_readings(experiment, observable)
        return fmean(readings.values()) if readings else None

    def _initial(self, name: str, observable: str) -> float:
        if (value := self.known_start(name, observable)) is not None:
            return value
        sources = self._sources(name)
        rows = [reading for reading in self.readings if reading.experiment in sources]
        later = [reading for reading in rows if reading.observable == observable]
        # Where another experiment has it, an assumed medium or count would be a poor guess.
        never_measured = all(reading.observable != observable for reading in self.readings)
        if observable == "mct1_variance" or never_measured or (observable == "mct1" and not later):
            assumed = getattr(self.config.assumed_initial, observable)
            return scaled(observable, assumed, self._factors([name]))
        place = (later or rows)[0].place if rows else self.file
        raise InputError(
            f"{place}: {name!r} has no day 0 for {observable}, which is where the model starts; "
            f"add it, or set experiments.{sources[-1]}.initial.{observable} in the config"
        )

    def _factors(self, experiments: list[str]) -> dict[str, float]:
        """By the day 0 of these experiments; failing that, of any."""
        factors = {}
        for observable, reference in self.config.bounds_written_for.model_dump().items():
            own, others = (
                [start for name in names if (start := self.known_start(name, observable))]
                for names in (experiments, self.config.experiments)
            )
            factors[observable] = factor_of((own or others) * self.config.scale_bounds, reference)
        return factors

    def bounds(self, calibration: str) -> dict[str, list[float]]:
        """A calibration's own stay as typed."""
        entry = self.config.calibrations[calibration]
        factors = self._factors(entry.experiments)
        bounds = {
            name: [end if name in entry.bounds else scaled(name, end, factors) for end in pair]
            for name, pair in self.config.free_bounds(calibration).items()
        }
        check_box(self.config, calibration, bounds)
        return bounds

    def points(self, calibration: str) -> list[Point]:
        experiments = self.config.calibrations[calibration].experiments
        return fitted_points(self.readings, experiments, self.config.noise.model_dump())

    def lacking(self, calibration: str) -> list[str]:
        """The experiments of a calibration that have nothing to fit."""
        names = self.config.calibrations[calibration].experiments
        return [name for name in names if not self.fitted_days(name)]

    def solver(self, name: str) -> Settings:
        """The arguments of make_solver."""
        return {"name": name} | (self.config.grid.model_dump() if name == "grid" else {})

    def fitting(self, calibration: str) -> Settings:
        """The `fitting` section, with the calibration's own values in it."""
        shared = self.config.fitting.model_dump()
        own = self.config.calibrations[calibration].model_dump(include={*shared}, exclude_none=True)
        return shared | own

    def calibration(self, name: str) -> Calibration:
        return Calibration(self.problem(name), self.points(name), self.fitting(name))

    def problem(self, calibration: str) -> Problem:
        entry = self.config.calibrations[calibration]
        return Problem(
            bounds=self.bounds(calibration),
            fixed=entry.fixed,
            experiments={name: self.experiment(name) for name in entry.experiments},
            solver=self.solver(self.fitting(calibration)["solver"]),
            variant=self.config.variant(entry.variant),
        )
