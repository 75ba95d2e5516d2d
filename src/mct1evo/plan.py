"""What a study can compute with its data and settings, and what it has to leave out."""

from itertools import pairwise
from math import floor

from mct1evo import published
from mct1evo.model.errors import InputError
from mct1evo.solvers.grid.limits import check_grid
from mct1evo.study import Settings, Study


class Plan:
    """Building one checks all that can be checked before a job starts."""

    def __init__(self, study: Study) -> None:
        self.study, config = study, study.config
        self.left_out: list[str] = []
        self.calibrations = [name for name in config.calibrations if self._can_fit(name)]
        if not self.calibrations:
            causes = " ".join(self.left_out)
            raise InputError(f"{study.file}: there is nothing to fit. {causes}".strip())
        self.points = {name: study.points(name) for name in self.calibrations}
        self.problems = {name: study.problem(name) for name in self.calibrations}
        self.models = self._among(config.models)
        self.bootstrapped = self._among(config.bootstrap.calibrations) * config.bootstrap.enabled
        self.profiled = self._among(config.profiles.calibrations) * config.profiles.enabled
        self.published = self._among(list(published.parameter_sets())) * study.has_paper_data
        self._note_gaps()
        self._analyses = {name: self._can_run(name, lack) for name, lack in self._lacks().items()}
        if self.runs("long_term") and config.simulation.solver == "grid":
            check_grid(**config.grid.model_dump(), last_day=config.long_term.days)

    def runs(self, analysis: str) -> bool:
        return self._analyses[analysis]

    def calibrations_of(self, source: str) -> list[str]:
        return self.published if source == "published" else self.calibrations

    def models_of(self, source: str) -> list[str]:
        return [name for name in self.models if name in self.calibrations_of(source)]

    def days(self, calibration: str) -> list[float]:
        return sorted({point.day for point in self.points[calibration]})

    def main_experiment(self) -> Settings:
        return next(iter(self.problems[self.models[0]]["experiments"].values()))

    def media(self) -> list[list[float]]:
        """Unless they are set: glucose alone, half of each, and lactate alone, as measured."""
        if self.study.config.scenarios.media:
            return [list(medium) for medium in self.study.config.scenarios.media]
        initial, points = self.main_experiment()["initial"], self.points[self.models[0]]
        glucose, lactate = (
            max([initial[name], *(point.mean for point in points if point.observable == name)])
            for name in ("glucose", "lactate")
        )
        return [[glucose, 0.0], [glucose / 2, lactate / 2], [0.0, lactate]]

    def measured_experiments(self) -> Settings:
        """Those that some calibration fits."""
        return {
            n: e for problem in self.problems.values() for n, e in problem["experiments"].items()
        }

    def candidate_days(self) -> list[float]:
        """Whole days up to a little past the last measured one; about twenty at most."""
        last = floor(self.days(self.models[0])[-1]) + self.study.config.next_measurement.extra_days
        return [float(day) for day in range(max(last, 1), 0, -(last // 20 + 1))][::-1]

    def batches(self) -> list[tuple[int, int]]:
        """The first and the last refit of each bootstrap job."""
        bootstrap = self.study.config.bootstrap
        edges = [*range(0, bootstrap.refits, bootstrap.refits_per_job), bootstrap.refits]
        return [(first, following - 1) for first, following in pairwise(edges)]

    def _among(self, names: list[str]) -> list[str]:
        return [name for name in names if name in self.calibrations]

    def _can_fit(self, name: str) -> bool:
        if not self.study.config.calibrations[name].enabled:
            self.left_out.append(f"The calibration {name} is switched off in the config.")
        elif lacking := self.study.lacking(name):
            self.left_out.append(
                f"The calibration {name} is left out: there are no readings after day 0 for the "
                f"experiment {', '.join(map(repr, lacking))}."
            )
        else:
            return True
        return False

    def _lacks(self) -> dict[str, str | None]:
        """What each analysis is missing, if anything."""
        model = None if self.models else "a fitted calibration under `models`"
        rivals = None if len(self.models) > 1 else "two fitted calibrations under `models`"
        return {
            "long_term": model or (None if self.study.measures("mct1") else "MCT1 readings"),
            "scenarios": model,
            "optimiser_comparison": model,
            "diagnostics": None,
            "profiles": None if self.profiled else "a fitted calibration to profile",
            "model_comparison": rivals,
            "sensitivity": model,
            "next_measurement": rivals,
        }

    def _can_run(self, analysis: str, lack: str | None) -> bool:
        enabled = getattr(self.study.config, analysis).enabled
        if lack or not enabled:
            cause = f"left out: it needs {lack}" if enabled else "switched off in the config"
            self.left_out.append(f"The analysis {analysis} is {cause}.")
        return enabled and not lack

    def _note_gaps(self) -> None:
        study, notes = self.study, self.left_out
        if others := [line for line in study.cell_lines if line != study.cell_line]:
            notes.append(
                f"Only {study.cell_line} is fitted; drawn but not fitted: {', '.join(others)}."
            )
        for name in study.config.experiments:
            if name not in self.measured_experiments() and study.fitted_days(name):
                notes.append(f"The experiment {name!r} is drawn, but no calibration fits it.")
        if not study.measures("mct1"):
            notes.append(
                "There are no MCT1 readings. Its start is assumed, and nothing that the model says "
                "of MCT1 or of its mechanisms rests on a measurement of it."
            )
        if not self.bootstrapped:
            notes.append(
                "The bootstrap and the ensembles are not run: no fitted calibration asks for them."
            )
        if study.config.noise.relative_floor >= study.config.model_comparison.relative_floor:
            notes.append(
                "noise.relative_floor is at least model_comparison.relative_floor, so the floored "
                "sd is the stated sd, and tests nothing more."
            )
        for name in self.bootstrapped:
            if all(len(set(point.replicates)) == 1 for point in self.points[name]):
                notes.append(
                    f"The bootstrap of {name} is left out: no point has replicates to draw from."
                )
                self.bootstrapped = [other for other in self.bootstrapped if other != name]
        notes += study.measurements.notes
