"""The long term as a distribution: whether mean MCT1 reaches y_H, and when."""

from collections.abc import Iterator

from mct1evo.analyses.interface import Figure, Need, Output, Switchable, Table, Text
from mct1evo.analyses.scope import Results, Scope, files

FIGURE = """The chance that mean MCT1 has reached y_H, the level at which cells grow best on
lactate, if the culture is left alone. The broken lines switch one mechanism off in the first
explanation's own parameter sets. This extrapolates far beyond the data, and holds only if the
model does."""
TABLE = """The chance that mean MCT1 reaches y_H within the run, and the 2.5, 50 and 97.5% points of
the day, among the draws that do reach it."""


class Settings(Switchable):
    title = "Will MCT1 reach its fittest level, and when?"
    needs = (Need.POSTERIOR, Need.MODEL, Need.MCT1)
    builds_on = ("posterior",)

    def results(self, scope: Scope) -> Results:
        return {"outlooks": files("analysis/outlook", scope.concluding())}

    def outputs(self, scope: Scope) -> Iterator[Output]:
        results = {"results": scope.results["outlooks"]}
        inputs = results | {"verdicts": scope.results["verdicts"]}
        yield Text(
            "findings",
            "summary.findings",
            inputs,
            "",
            {"experiment": next(iter(scope.concluded_from))},
        )
        yield Figure("analysis/outlook", "figure.chances", inputs, FIGURE)
        yield Table("outlook", "summary.table", results, TABLE)
