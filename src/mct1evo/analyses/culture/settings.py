"""The data under the likeliest model, and the numbers that labs report of a culture."""

from collections.abc import Iterator

from mct1evo.analyses.interface import Analysis, Figure, Output, Table, Text
from mct1evo.analyses.scope import Scope, Values
from mct1evo.display.data_sets import MEASURED

FIGURE = """Symbols are single readings. The dark band holds 95% of the curves that the data allow,
and the pale one 95% of new readings."""
TABLE = """The median and the 95% interval of each number, in the likeliest model. Its share is that
of the draws in which the number has a meaning."""


class Settings(Analysis):
    title = "The culture"

    def inputs(self, scope: Scope) -> Values:
        """Return the verdict, the posteriors of which it names the likeliest, and their bands."""
        paths = scope.concluding().get(MEASURED, {})
        bands = {
            name: "results/analysis/bands/"
            + path.removeprefix("results/").removeprefix("posterior/")
            for name, path in paths.items()
        }
        return {"verdict": scope.results["verdicts"][MEASURED], "posteriors": paths, "bands": bands}

    def outputs(self, scope: Scope) -> Iterator[Output]:
        if (inputs := self.inputs(scope))["bands"]:
            yield Figure("analysis/data_and_fit", "figure.data_and_fit", inputs, FIGURE)
            yield Table("culture", "summary.table", inputs, TABLE)
            yield Text("numbers", "summary.rows", inputs)
            yield Text("trust", "summary.closeness", {"verdict": inputs["verdict"]})
