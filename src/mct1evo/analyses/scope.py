"""What a study offers its analyses, as plain data."""

import hashlib
from collections.abc import Collection, Iterable, Mapping
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from mct1evo.analyses.costs import search_seconds, solve_seconds
from mct1evo.data.measurements import Distribution, Measurements
from mct1evo.data.points import Point
from mct1evo.display.data_sets import CLEANED, ESTIMATED, MEASURED
from mct1evo.inference.explanations import Explanation
from mct1evo.model.events import factor_names
from mct1evo.model.model import Model
from mct1evo.model.problem import Problem

Values = dict[str, Any]
Results = dict[str, Values]  # by kind of result: paths, in nested mappings
MEASUREMENTS = "results/measurements.nc"


def files(folder: str, names: Iterable[str]) -> dict[str, str]:
    return {name: f"results/{folder}/{name}.nc" for name in names}


def search_settings(section: Mapping[str, Any]) -> Values:
    """Only the keys that the chosen optimiser reads, so that the others rerun nothing."""
    keys = ("evaluations", "shrinks") if section["optimiser"] == "bayesian" else ("starts", "hops")
    return {key: section[key] for key in ("optimiser", *keys)}


class Calibration(NamedTuple):
    problem: Problem
    points: list[Point]
    fitting: Values

    @property
    def method(self) -> Values:
        return search_settings(self.fitting)

    @property
    def model(self) -> Model:
        return self.problem.model

    @property
    def days(self) -> list[float]:
        return sorted({point.day for point in self.points})

    def seconds(self, method: Values | None = None) -> float:
        """Of one search, by default its own."""
        solve = solve_seconds(self.problem.solver, max(self.days[-1], len(self.days)))
        return search_seconds(len(self.problem.experiments) * solve, method or self.method)

    def descent_seconds(self, descents: float) -> float:
        return self.seconds({"optimiser": "least_squares", "starts": descents, "hops": 0})


class Source(NamedTuple):
    """Where parameter sets come from: our fits, or given values."""

    title: str
    fits: dict[str, str]  # for each calibration that it has here, the set beside the data
    sets: Values  # the given values, by calibration
    intervals: Values  # their given statistics, by calibration and parameter

    def given(self, names: Iterable[str]) -> Values:
        """Given sets reach a rule as params..."""
        return {name: self.sets[name] for name in names if self.sets}

    def fitted(self, names: Iterable[str]) -> list[str]:
        """...and our own as input."""
        return [self.fits[name] for name in names if not self.sets]


@dataclass(frozen=True)
class Scope:
    """What the study offers its analyses."""

    measurements: Measurements
    cell_line: str
    measured: set[str]  # the observables of that line
    calibrations: dict[str, Calibration]  # those that can be fitted
    models: list[str]  # the rivals among them, the main one first
    sources: dict[str, Source]
    solver: Values  # of simulations
    relative_floor: float  # of the stated sd
    estimates: list[Point]  # of the main model's experiments, that are no measurements
    unexplained: set[str]  # the experiments whose glucose rises with no feed declared
    suspect_days: dict[str, str]  # what is odd about each, by its name
    no_verdict: str  # why there can be none, if so
    weighed_experiments: Values  # the arguments of each that `verdict.experiments` names
    explanations: dict[str, dict[str, Explanation]]  # by data and name; none without a verdict
    marker_gate: Values  # the marker's `channel`, and the `gate` that the config puts on it
    results: Results = field(default_factory=dict)  # a kind that is not made is empty

    @property
    def main(self) -> str:
        return next(iter(self.models), "")

    @property
    def samples(self) -> list[Distribution]:
        """The cell line's samples of single cells."""
        return [d for d in self.measurements.distributions if d.cell_line == self.cell_line]

    @property
    def digest_of_samples(self) -> str:
        """It changes with their events, and not with the place or the time of their files."""
        return hashlib.sha256(repr([d[:-1] for d in self.samples]).encode()).hexdigest()[:16]

    @property
    def fits(self) -> dict[str, str]:
        return self.sources["refit"].fits

    @property
    def gaussian(self) -> list[str]:
        """The calibrations that the exact solver can take."""
        return [n for n, own in self.calibrations.items() if not own.model.variant.beyond_gaussian]

    def simulator(self, *calibrations: str) -> Mapping[str, Any]:
        """The solver of their simulations."""
        return self.solver if {*calibrations} <= {*self.gaussian} else self.solver_of(*calibrations)

    def among(self, names: Iterable[str]) -> list[str]:
        return [name for name in names if name in self.calibrations]

    def files_by_data(self, folder: str, names: Collection[str]) -> dict[str, dict[str, str]]:
        """From the measurements, and for the rivals among `names` with the estimates too."""
        paths = {MEASURED: files(folder, names)}
        if self.estimates:
            paths[ESTIMATED] = files(
                f"{folder}/{ESTIMATED}", (n for n in names if n in self.models)
            )
        return paths

    def explanation_files(self, folder: str) -> dict[str, dict[str, str]]:
        """Return a path for each explanation, by data."""
        return {
            data: files(folder if data == MEASURED else f"{folder}/{data}", names)
            for data, names in self.explanations.items()
        }

    @property
    def ranked(self) -> list[str]:
        """The models whose evidences may be compared; at least the main one, if there is any."""
        if self.main and self.unexplained & self.experiments(self.main).keys():
            return self.models[:1]
        mechanisms = {tuple(self.calibrations[n].problem.mechanisms) for n in self.models}
        # Where there can be no verdict, a ranking of mechanisms would pass for one.
        return self.models[:1] if len(mechanisms) > 1 and self.no_verdict else self.models

    @property
    def leading(self) -> str:
        """The data on which the figures, the checks and the advice of the first page rest."""
        return CLEANED if CLEANED in self.results["explanations"] else MEASURED

    @property
    def place_of_cautions(self) -> str:
        """Where the report warns of the models as written, which never qualify a verdict."""
        return "findings" if self.results["explanations"] else "cautions"

    @property
    def concluded_from(self) -> Values:
        """The arguments of each Experiment that the `concluding` posteriors are fitted to."""
        return self.weighed_experiments if self.explanations else self.experiments(self.main)

    def rivals(self) -> dict[str, dict[str, str]]:
        """The posteriors of the `ranked` models, by data."""
        by_data = self.results["posteriors"].items() if self.ranked else ()
        return {data: {name: paths[name] for name in self.ranked} for data, paths in by_data}

    def concluding(self) -> dict[str, dict[str, str]]:
        """The posteriors that forecasts rest on: the explanations', or else the one model's."""
        return self.results["explanations"] or self.rivals()

    def models_of(self, source: str) -> list[str]:
        return [name for name in self.models if name in self.sources[source].fits]

    def experiments(self, *calibrations: str) -> Values:
        """The arguments of each Experiment that these fit."""
        problems = (self.calibrations[name].problem for name in calibrations)
        return {n: e for problem in problems for n, e in problem.experiments.items()}

    def experiments_for(self, *calibrations: str) -> Values:
        """All that are fitted, but for those with a factor that one of these has no value for."""
        problems = [self.calibrations[name].problem for name in calibrations]
        return {
            name: experiment
            for name, experiment in self.experiments(*self.calibrations).items()
            if all(
                factor in problem.parameters
                for factor in factor_names(experiment.get("events", ()))
                for problem in problems
            )
        }

    def solver_of(self, *calibrations: str) -> Mapping[str, Any]:
        """The one that these fit with; the grid, if any does."""
        return max((self.calibrations[name].problem.solver for name in calibrations), key=len)

    def main_experiment(self) -> Values:
        return next(iter(self.experiments(self.main).values()))
