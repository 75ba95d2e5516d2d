"""It runs if the measurements name files of single cells, and needs no fit."""

from collections.abc import Iterator

from mct1evo.analyses.interface import Figure, Output, Switchable, Table, Text
from mct1evo.analyses.scope import Results, Scope

RESULT, FIGURE_NAME = "results/analysis/populations.nc", "analysis/populations"
FIGURE = """The share of the cells in the low peak, and each peak's median. Symbols are single
tubes, and lines join the daily means. An open symbol is a tube with one peak, whose share is read
from the peaks of the nearest day."""
TABLE = """Each sample's peaks, from a mixture of two Gaussians on a log scale. The levels are the
peaks' medians."""


class Settings(Switchable):
    title = "One peak or two?"

    def results(self, scope: Scope) -> Results:
        return {"populations": {"result": RESULT} if scope.samples else {}}

    def experiments(self, scope: Scope) -> list[str]:
        """Return those in which two peaks withhold the verdict."""
        return list(scope.weighed_experiments or dict.fromkeys(s.experiment for s in scope.samples))

    def outputs(self, scope: Scope) -> Iterator[Output]:
        if not (inputs := scope.results["populations"]):
            return
        weighed = {"experiments": self.experiments(scope)}
        for place in ("answer", "advice", "steps"):
            yield Text(place, f"summary.{place}", inputs, "", weighed)
        yield Text("cautions", "summary.cautions", inputs, "", weighed | scope.marker_gate)
        yield Text("findings", "summary.findings", inputs)
        yield Text("peaks_figure", "summary.figure_name", inputs, "", {"name": FIGURE_NAME})
        yield Figure(FIGURE_NAME, "figure.shares_and_levels", inputs, FIGURE)
        yield Table("populations", "summary.table", inputs, TABLE)
