"""What a study can compute with its data and settings, and what it has to leave out."""

import re
from collections.abc import Iterator, Mapping
from dataclasses import replace
from graphlib import TopologicalSorter
from math import floor, log10
from pathlib import Path
from typing import Any, NamedTuple

from mct1evo.analyses import interface
from mct1evo.analyses.interface import Analysis, Output
from mct1evo.analyses.scope import Results, Scope, Source, Values, files
from mct1evo.display.data_sets import CLEANED, ESTIMATED, MEASURED
from mct1evo.display.marker import renaming
from mct1evo.display.wording import listed
from mct1evo.model.errors import InputError
from mct1evo.paper import outputs as paper
from mct1evo.study.cautions import cautions, undeclared_feeds
from mct1evo.study.study import Study
from mct1evo.study.suspect_days import suspect_days
from mct1evo.study.verdict_data import (
    explanations_of,
    rival_models,
    unused,
    verdict_experiments,
    why_no_verdict,
)

SWITCHED_OFF = "switched off in the config"


class Planned(NamedTuple):
    analysis: str
    output: Output  # with its function's full name


class Reproduction(NamedTuple):
    """The part of a plan that the paper computes too."""

    sections: list[Values]  # as those of the report
    results: list[str]
    tables: dict[str, Values]  # the call that makes each, by its path
    figures: list[str]
    left_out: list[str]


class Plan:
    """Building one checks all that can be checked before a job starts."""

    def __init__(self, study: Study) -> None:
        self.study = study
        self._gaps: list[str] = []
        self.scope = scope = self._scope()
        self._gaps += self._gaps_in_the_data()
        self.cautions = cautions(study, *scope.calibrations)
        self.analyses = study.config.analyses() | {
            "paper": paper.Comparison(),
            "claims": paper.Claims(),
        }
        self._obstacles = self._offer_results()
        self.running = [name for name in self.analyses if not self._obstacles[name]]
        # Figures by their path without its suffix, and tables by their path.
        self.figures: dict[str, Planned] = {}
        self.tables: dict[str, Planned] = {}
        self.texts: list[Planned] = []
        for name in self.running:
            for output in self.analyses[name].outputs(scope):
                self._add(name, output)
        self.left_out = self._notes_on(list(self.analyses))
        self.cautions = list(map(renaming(**self.marker()), self.cautions))

    def marker(self) -> Values:
        """The arguments of `renaming`."""
        return self.study.naming()

    def reported(self, planned: Mapping[str, Planned]) -> dict[str, Planned]:
        return {k: p for k, p in planned.items() if not self.analyses[p.analysis].on_request}

    def requested(self, analysis: str) -> dict[str, Planned]:
        """The tables of an analysis that runs on request."""
        return {path: p for path, p in self.tables.items() if p.analysis == analysis}

    def results(self) -> list[str]:
        """Those of the default study."""
        shown = self.reported(self.figures | self.tables).values()
        return paths_in([self.scope.results, *(p.output.inputs for p in (*shown, *self.texts))])

    def drawn(self, folder: str = "") -> list[str]:
        stems = (s for s in self.reported(self.figures) if folder in ("", Path(s).parent.name))
        return [f"{stem}.{kind}" for stem in stems for kind in ("png", "pdf")]

    def sections(self) -> list[Values]:
        """The report's, as plain data."""
        kinds: Values = {
            "figures": self.figures,
            "tables": self.tables,
            "texts": dict(enumerate(self.texts)),
        }
        return [
            {"name": name, "title": self.analyses[name].title}
            | {"reproduces": self.analyses[name].reproduces}
            | {
                kind: {str(k): p.output._asdict() for k, p in planned.items() if p.analysis == name}
                for kind, planned in kinds.items()
            }
            for name in self.running
            if not self.analyses[name].on_request
        ]

    def reproduction(self) -> Reproduction:
        own = [name for name, analysis in self.analyses.items() if analysis.reproduces]
        figures = {stem: p for stem, p in self.figures.items() if p.analysis in own}
        tables = {path: p for path, p in self.tables.items() if p.analysis in own}
        read = [*tables.values(), *(text for text in self.texts if text.analysis in own)]
        return Reproduction(
            sections=[section for section in self.sections() if section["reproduces"]],
            results=paths_in([planned.output.inputs for planned in read]),
            tables=calls(tables),
            figures=[f"{stem}.{kind}" for stem in figures for kind in ("png", "pdf")],
            left_out=self._notes_on(own),
        )

    def section_of(self, figure: str) -> str:
        return renaming(**self.marker())(self.analyses[self.figures[figure].analysis].title)

    def caption_of(self, figure: str) -> str:
        """As reStructuredText, in which no sign of it is markup."""
        caption = renaming(**self.marker())(self.figures[figure].output.caption)
        return re.sub(r"([^\w\s]|_)", r"\\\1", " ".join(caption.split()))

    def style(self) -> Values:
        """Axes count in thousands, millions and so on, as suits the day-0 values."""
        start = next(iter(self.scope.experiments(*self.scope.fits).values()))["initial"]
        cells, level = (3 * floor(log10(start[name] or 1) / 3) for name in ("cells", "mct1"))
        exponents = {"cells": cells, "mct1": level, "mct1_variance": 2 * level}
        return self.study.config.plots.model_dump() | {
            "exponents": exponents,
            "experiments": list(self.study.config.experiments),
        }

    def _offer_results(self) -> dict[str, str]:
        """Fill `scope.results`, and return why each analysis does not run; empty if it does."""
        graph = {name: analysis.builds_on for name, analysis in self.analyses.items()}
        obstacles, offered = {}, dict[str, Results]()
        for name in TopologicalSorter(graph).static_order():
            # It sees only what it has declared, so that no order of the analyses can matter.
            known = {kind: paths for each in graph[name] for kind, paths in offered[each].items()}
            scope = replace(self.scope, results=known)
            obstacles[name] = _obstacle(self.analyses[name], scope)
            own = self.analyses[name].results(scope)
            offered[name] = {kind: {} if obstacles[name] else paths for kind, paths in own.items()}
            self.scope.results.update(offered[name])
        return obstacles

    def _notes_on(self, analyses: list[str]) -> list[str]:
        """Return what the user should know of the data, and of these analyses."""
        skipped: dict[str, list[str]] = {}
        for name in filter(self._obstacles.get, analyses):
            skipped.setdefault(self._obstacles[name], []).append(name)
        notes = [
            *self._gaps,
            *(_told("analysis", "analyses", n, why) for why, n in skipped.items()),
        ]
        for name in analyses:
            notes += self.analyses[name].notes(self.scope) if name in self.running else ()
        return [*map(renaming(**self.marker()), notes), *self.study.measurements.notes]

    def _add(self, name: str, output: Output) -> None:
        package = type(self.analyses[name]).__module__.rpartition(".")[0]
        planned = Planned(name, output._replace(function=f"{package}.{output.function}"))
        if isinstance(output, interface.Figure):
            stem = f"results/figures/{paper.numbered(output.name)}"
            while stem.casefold() in map(str.casefold, self.figures):
                stem += "_"
            self.figures[stem] = planned
        elif isinstance(output, interface.Table):
            self.tables[f"results/tables/{output.name}.csv"] = planned
        else:
            self.texts.append(planned)

    def _scope(self) -> Scope:
        study, config = self.study, self.study.config
        if off := [name for name, entry in config.calibrations.items() if not entry.enabled]:
            self._gaps.append(_told("calibration", "calibrations", off, SWITCHED_OFF))
        names = [name for name in config.calibrations if name not in off and self._can_fit(name)]
        if not names:
            causes = " ".join(self._gaps)
            raise InputError(f"{study.file}: there is nothing to fit. {causes}".strip())
        refit = Source("our refit", files("fits", names), {}, {})
        models = {name: config.model(name) for name in names}
        # No published set is of a variant, or has a value for a user's factor.
        plain = [name for name in names if models[name].is_the_papers and not models[name].factors]
        if on_grid := [name for name in names if models[name].variant.beyond_gaussian]:
            state = (
                "fitted on the grid, and so left out of the posterior, the diagnostics and `models`"
            )
            self._gaps.append(_told("calibration", "calibrations", on_grid, state))
        rivals, no_verdict = rival_models(study), why_no_verdict(study)
        fitted = config.calibrations[rivals[0]].experiments if rivals else []
        estimates = [p for p in paper.estimates(study.readings) if p.experiment in fitted]
        weighed = verdict_experiments(study)
        self._gaps += [] if no_verdict else unused(study)
        data: Values = {MEASURED: {}} | ({ESTIMATED: {"estimates": estimates}} if estimates else {})
        if suspects := suspect_days(study):
            data[CLEANED] = {"without": [suspect.day for suspect in suspects]}
        return Scope(
            measurements=study.measurements,
            cell_line=study.cell_line,
            measured={reading.observable for reading in study.readings},
            calibrations={name: study.calibration(name) for name in names},
            models=rivals,
            sources=paper.sources(plain, study.readings) | {"refit": refit},
            solver=study.solver(config.simulation.solver),
            unexplained={n for n in config.experiments if any(undeclared_feeds(study, n))},
            relative_floor=config.noise.relative_floor,
            estimates=estimates,
            suspect_days={suspect.name: suspect.finding for suspect in suspects},
            marker_gate=config.data.cytometry.marker_gate(),
            no_verdict=no_verdict,
            weighed_experiments={} if no_verdict else {n: study.experiment(n) for n in weighed},
            explanations={}
            if no_verdict
            else {n: explanations_of(study, **how) for n, how in data.items()},
        )

    def _can_fit(self, name: str) -> bool:
        if lacking := self.study.lacking(name):
            self._gaps.append(
                f"The calibration {name} is left out: there are no readings after day 0 for the "
                f"experiment {', '.join(map(repr, lacking))}."
            )
        return not lacking

    def _gaps_in_the_data(self) -> Iterator[str]:
        study, scope = self.study, self.scope
        if others := [line for line in study.cell_lines if line != study.cell_line]:
            yield f"Only {study.cell_line} is fitted; drawn but not fitted: {', '.join(others)}."
        for name in study.config.experiments:
            fitted = scope.experiments(*scope.calibrations) | scope.weighed_experiments
            if name not in fitted and study.fitted_days(name):
                yield f"The experiment {name!r} is drawn, but no calibration fits it."
        points = {
            point for calibration in scope.calibrations.values() for point in calibration.points
        }
        if assumed := sum(len(set(point.replicates)) == 1 for point in points):
            yield (
                f"{assumed} of {len(points)} points have no spread of their own. In R, their sd "
                "is what `noise` in the config assumes."
            )
        if "mct1" not in scope.measured:
            yield (
                "There are no MCT1 readings. Its start is assumed, and nothing that the model says "
                "of MCT1 or of its mechanisms rests on a measurement of it."
            )


def _obstacle(analysis: Analysis, scope: Scope) -> str:
    if not analysis.is_on:
        return SWITCHED_OFF
    lacking = [need for need in analysis.needs if not need.is_met(scope)]
    return f"left out for want of {lacking[0]}" if lacking else ""


def _told(one: str, several: str, names: list[str], state: str) -> str:
    kind, verb = (several, "are") if names[1:] else (one, "is")
    return f"The {kind} {listed(names)} {verb} {state}."


def paths_in(tree: Any) -> list[str]:
    """Every path in nested mappings and lists, once."""
    if isinstance(tree, str):
        return [tree]
    branches = tree.values() if isinstance(tree, dict) else tree or ()
    return sorted({path for branch in branches for path in paths_in(branch)})


def calls(planned: Mapping[str, Planned]) -> dict[str, Values]:
    """As plain data, and without the captions, which are the report's alone."""
    return {key: p.output._replace(caption="")._asdict() for key, p in planned.items()}
