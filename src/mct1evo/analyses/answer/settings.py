"""The answer that the report opens with, and that a run ends with."""

from collections.abc import Iterator

from mct1evo.analyses.interface import Analysis, Output, Text
from mct1evo.analyses.scope import Scope


class Settings(Analysis):
    title = "The answer"

    def obstacle(self, scope: Scope) -> str:
        """What rules out a verdict, whatever is computed."""
        main = scope.calibrations.get(scope.main)
        if len(scope.models) < 2 or main is None:
            return "the config has no two rival models to compare"
        if not any(point.observable.startswith("mct1") for point in main.points):
            return "MCT1 was not measured after day 0. Measure its mean and its variance over time"
        if scope.unexplained & {*main.problem["experiments"]}:
            return "glucose rises where no feed is declared, and no model can follow that"
        return "" if scope.results["posteriors"] else "the posterior is switched off in the config"

    def figure(self, scope: Scope) -> str:
        """The name of the one that follows the answer."""
        fitted = scope.main or next(iter(scope.fits))
        return f"refit/fit_{fitted}" if self.obstacle(scope) else "analysis/evidence"

    def outputs(self, scope: Scope) -> Iterator[Output]:
        rivals = {
            data: {name: paths[name] for name in scope.models}
            for data, paths in scope.results["posteriors"].items()
        }
        inputs = {"rivals": rivals, "diagnosis": scope.results["diagnosis"].get("result")}
        yield Text("answer", "summary.answer", inputs, "", {"obstacle": self.obstacle(scope)})
