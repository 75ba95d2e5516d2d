"""The explanations, and the ruling on each mechanism. The analysis posterior samples them."""

from collections.abc import Iterator
from typing import Annotated

from pydantic import Field

from mct1evo.analyses.interface import Analysis, Figure, Need, Output, Table, Text
from mct1evo.analyses.scope import Results, Scope, files
from mct1evo.data.section import Names
from mct1evo.display.data_sets import CLEANED, ESTIMATED, MEASURED

FIGURE = """Each explanation's posterior probability, if they were equally probable beforehand and
one is right. It has lost if the Bayes factor against it is over 20."""
WHAT_IF = """The same, if the authors' estimates of the variance were measurements. Nobody knows how
they were made, so no conclusion rests on them."""
FIGURES = {
    MEASURED: ("analysis/explanations", FIGURE),
    ESTIMATED: ("analysis/explanations_what_if", WHAT_IF),
    CLEANED: (f"analysis/explanations_{CLEANED}", FIGURE),
}
TABLE = """Each explanation's log evidence, its standard error over independent runs, and its
probability. A number is empty if its sampling did not converge, or if the verdict is withheld."""


class Settings(Analysis):
    title = "Which explanation do the data support?"
    builds_on = ("posterior",)

    experiments: Annotated[Names, Field(min_length=1)] | None = None

    def obstacle(self, scope: Scope) -> str:
        """Return what rules out a ruling, whatever is computed."""
        unsampled = "" if scope.results["posteriors"] else "the posterior is switched off"
        return scope.no_verdict or unsampled

    def results(self, scope: Scope) -> Results:
        return {"verdicts": files("analysis/verdict", scope.concluding() or [MEASURED])}

    def outputs(self, scope: Scope) -> Iterator[Output]:
        if not Need.EXPLANATIONS.is_met(scope):
            return
        verdicts = scope.results["verdicts"]
        inputs = {"verdicts": verdicts, "explanations": scope.results["explanations"]}
        yield Text("findings", "summary.findings", inputs | {"rivals": scope.rivals()})
        leading, figure = {"verdict": verdicts[scope.leading]}, FIGURES[scope.leading][0]
        yield Text("trust", "summary.trust", leading)
        yield Text("verdict_figure", "summary.unless_withheld", leading, "", {"figure": figure})
        for data, path in verdicts.items():
            name, caption = FIGURES[data]
            yield Figure(name, "figure.explanations", {"verdict": path}, caption, {"data": data})
        yield Table("explanations", "summary.table", inputs, TABLE)
