"""Least squares against Bayesian optimisation, on each model."""

from collections.abc import Iterator

from mct1evo.analyses.interface import Figure, Need, Output, Switchable, Table, Text
from mct1evo.analyses.scope import Scope, Values, files, search_settings
from mct1evo.data.section import Evaluations

FIGURE = """The lowest R so far, by model solves (top) and by time (bottom). Bayesian optimisation
is made for models that are slow to solve; least squares profits from a fast solver."""


class Settings(Switchable):
    title = "How do the optimisers compare?"
    needs = (Need.MODEL,)

    evaluations: Evaluations = 125

    def methods(self, scope: Scope, calibration: str) -> list[Values]:
        own = scope.calibrations[calibration].fitting | {
            "evaluations": self.evaluations,
            "shrinks": 0,
        }
        return [
            search_settings(own | {"optimiser": name}) for name in ("least_squares", "bayesian")
        ]

    def seconds(self, scope: Scope, calibration: str) -> float:
        return sum(map(scope.calibrations[calibration].seconds, self.methods(scope, calibration)))

    def outputs(self, scope: Scope) -> Iterator[Output]:
        inputs = {"result": files("analysis/optimisers", scope.models)}
        yield Text("findings", "summary.findings", inputs)
        yield Figure("analysis/optimisers", "figure.optimisers", inputs, FIGURE)
        yield Table("optimisers", "summary.table", inputs, "Where each optimiser ended.")
