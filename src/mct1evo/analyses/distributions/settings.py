"""It runs if the measurements name FCS files, and has no settings."""

from collections.abc import Iterator

from mct1evo.analyses.interface import Analysis, Figure, Output, Table, Text
from mct1evo.analyses.scope import Scope

FIGURE = """The gated cells of each day, with the replicates weighted equally and an area of 1. A
line is a model's density at its likeliest parameters. The models are fitted to the mean and the
variance, and not to the shape."""
TABLE = """Each sample's gated events. The distance is the largest gap between their cumulative
distribution and that of a Gaussian with their mean and variance."""


class Settings(Analysis):
    title = "The distributions of MCT1"

    def drawn(self, scope: Scope) -> dict[str, list[str]]:
        """For each result, the experiments in which it is drawn: the explanations, or else fits."""
        drawn: dict[str, list[str]] = {}
        explanations = scope.results["explanations"].get(scope.leading, {})
        for experiment in dict.fromkeys(sample.experiment for sample in scope.samples):
            fitting = [name for name in scope.gaussian if experiment in scope.experiments(name)]
            names = [model for model in scope.models if model in fitting] or fitting
            widened = scope.main in fitting and explanations.values()
            for path in widened or (scope.fits[name] for name in names):
                drawn.setdefault(path, []).append(experiment)
        return drawn

    def outputs(self, scope: Scope) -> Iterator[Output]:
        if not (experiments := list(dict.fromkeys(s.experiment for s in scope.samples))):
            return
        inputs = {"result": "results/analysis/distributions.nc"}
        drawn = inputs | {"verdict": scope.results["verdicts"][scope.leading]}
        for number, name in enumerate(experiments, 1):
            stem = f"analysis/distributions_{number}" if number > 1 else "analysis/distributions"
            yield Figure(stem, "figure.ridges", drawn, FIGURE, {"experiments": [name]})
        if len(experiments) > 1:
            options = {"experiments": experiments}
            yield Figure("analysis/histograms", "figure.ridges", drawn, FIGURE, options)
        peaks = {"populations": scope.results["populations"].get("result")}
        yield Text("shapes", "summary.shapes", inputs | peaks)
        yield Text("trust", "summary.closeness", drawn)
        yield Text("findings", "summary.findings", inputs)
        yield Table("distributions", "summary.table", inputs, TABLE)
