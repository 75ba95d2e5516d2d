"""The answer that the report opens with, and that a run ends with."""

from collections.abc import Iterator

from mct1evo.analyses.interface import Analysis, Output, Text
from mct1evo.analyses.scope import Scope


class Settings(Analysis):
    title = "The answer"

    def obstacle(self, scope: Scope) -> str:
        """What rules out a verdict, whatever is computed."""
        unsampled = "" if scope.results["posteriors"] else "the posterior is switched off"
        return scope.why_no_ranking() or unsampled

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
