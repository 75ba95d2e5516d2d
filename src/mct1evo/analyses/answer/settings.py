"""The answer that the report gives, and that a run ends with."""

from collections.abc import Iterator

from mct1evo.analyses.interface import Analysis, Need, Output, Text
from mct1evo.analyses.scope import Scope
from mct1evo.display.data_sets import CLEANED, MEASURED


class Settings(Analysis):
    title = "The answer"

    def figure(self, scope: Scope) -> str:
        """The name of the one that shows the data and the fit, if no posterior does."""
        return f"refit/fit_{scope.main or next(iter(scope.fits))}"

    def outputs(self, scope: Scope) -> Iterator[Output]:
        verdicts, suspects = scope.results["verdicts"], scope.suspect_days
        if CLEANED in verdicts:
            both = {"verdict": verdicts[MEASURED], "cleaned": verdicts[CLEANED]}
            yield Text("answer", "summary.with_and_without", both, "", {"suspects": suspects})
            yield Text("advice", "summary.remeasuring", {}, "", {"days": list(suspects)})
        else:
            options = {"fold_changes": _fold_changes(scope)}
            yield Text("answer", "summary.answer", {"verdict": verdicts[MEASURED]}, "", options)
        if not Need.MCT1.is_met(scope):
            yield Text("advice", "summary.advice", {})
            yield Text("steps", "summary.steps", {})


def _fold_changes(scope: Scope) -> dict[str, float]:
    """Return the marker's last mean over its start, in each experiment of the verdict."""
    if not scope.explanations:
        return {}
    problem, points = next(iter(scope.explanations[MEASURED].values()))
    by_day = sorted((p for p in points if p.observable == "mct1" and p.day), key=lambda p: p.day)
    last = {point.experiment: point.mean for point in by_day}
    # The start of sorted cells is that from before the sorting.
    return {
        name: last[name] / own["initial"]["mct1"]
        for name, own in problem.experiments.items()
        if name in last and min(own.get("sorted", {}).values(), default=1) == 1
    }
