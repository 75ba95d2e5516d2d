"""The answer that the report opens with, and that a run ends with."""

from collections.abc import Iterator

from mct1evo.analyses.interface import Analysis, Need, Output, Text
from mct1evo.analyses.scope import Scope


class Settings(Analysis):
    title = "The answer"

    def obstacle(self, scope: Scope) -> str:
        """What rules out a verdict, whatever is computed."""
        unsampled = "" if scope.results["posteriors"] else "the posterior is switched off"
        return scope.no_verdict or unsampled

    def figure(self, scope: Scope) -> str:
        """The name of the one that shows the data and the fit, if no posterior does."""
        return f"refit/fit_{scope.main or next(iter(scope.fits))}"

    def outputs(self, scope: Scope) -> Iterator[Output]:
        inputs = {"explanations": scope.results["explanations"], "rivals": scope.rivals()}
        inputs["diagnosis"] = scope.results["diagnosis"].get("result")  # type: ignore[assignment]
        yield Text("answer", "summary.answer", inputs, "", {"obstacle": self.obstacle(scope)})
        if not Need.MCT1.is_met(scope):
            yield Text("advice", "summary.advice", {})
            yield Text("steps", "summary.steps", {})
