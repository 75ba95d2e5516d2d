"""It runs if the measurements name FCS files, and has no settings."""

import hashlib
from collections.abc import Iterator

from mct1evo.analyses.interface import Analysis, Figure, Output, Table, Text
from mct1evo.analyses.scope import Scope
from mct1evo.data.measurements import Distribution
from mct1evo.display.data_sets import MEASURED

FIGURE = """MCT1 in the gated events of each sample, with the replicates weighted equally, under
each explanation's likeliest draw, with its bend and its scatter; without explanations, under the
best fits. All have an area of 1. They were fitted to the mean and the variance, and not to the
shape."""
TABLE = """Each sample's gated events. The distance is the largest gap between their cumulative
distribution and that of a Gaussian with their mean and variance."""


class Settings(Analysis):
    title = "The distributions of MCT1"

    def samples(self, scope: Scope) -> list[Distribution]:
        return [d for d in scope.measurements.distributions if d.cell_line == scope.cell_line]

    def digest(self, scope: Scope) -> str:
        """It changes with the events, and not with the place or the time of their files."""
        return hashlib.sha256(repr([d[:-1] for d in self.samples(scope)]).encode()).hexdigest()[:16]

    def drawn(self, scope: Scope) -> dict[str, list[str]]:
        """For each result, the experiments in which it is drawn: the explanations, or else fits."""
        drawn: dict[str, list[str]] = {}
        explanations = scope.results["explanations"].get(MEASURED, {})
        for experiment in dict.fromkeys(sample.experiment for sample in self.samples(scope)):
            fitting = [name for name in scope.gaussian if experiment in scope.experiments(name)]
            names = [model for model in scope.models if model in fitting] or fitting
            widened = scope.main in fitting and explanations.values()
            for path in widened or (scope.fits[name] for name in names):
                drawn.setdefault(path, []).append(experiment)
        return drawn

    def outputs(self, scope: Scope) -> Iterator[Output]:
        experiments = list(dict.fromkeys(sample.experiment for sample in self.samples(scope)))
        inputs = {"result": "results/analysis/distributions.nc"}
        for number, name in enumerate(experiments, 1):
            stem = "analysis/distributions" + f"_{number}" * (number > 1)
            yield Figure(stem, "figure.histograms", inputs, FIGURE, {"experiment": name})
        if experiments:
            yield Text("findings", "summary.findings", inputs)
            yield Table("distributions", "summary.table", inputs, TABLE)
