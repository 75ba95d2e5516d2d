"""The data under the likeliest model, and the numbers that labs report of a culture."""

from collections.abc import Iterator

from mct1evo.analyses.interface import Analysis, Figure, Output, Table, Text
from mct1evo.analyses.scope import Scope, Values
from mct1evo.display.data_sets import MEASURED

FIGURE = """Symbols are single readings. The dark band is the 95% credible band of the model's
curve, and the pale one the 95% posterior predictive band of a new reading."""
TABLE = """The median and the 95% interval of each number, in the likeliest model. Its share is that
of the draws in which the number has a meaning."""


class Settings(Analysis):
    title = "The culture"

    def inputs(self, scope: Scope) -> Values:
        """Return the verdict, the posteriors of which it names the likeliest, and their bands."""
        paths = scope.concluding().get(scope.leading, {})
        bands = {
            name: "results/analysis/bands/"
            + path.removeprefix("results/").removeprefix("posterior/")
            for name, path in paths.items()
        }
        return {
            "verdict": scope.results["verdicts"][scope.leading],
            "posteriors": paths,
            "bands": bands,
        }

    def outputs(self, scope: Scope) -> Iterator[Output]:
        if (inputs := self.inputs(scope))["bands"]:
            whole = {"whole": scope.concluding()[MEASURED][scope.main]}
            yield Figure("analysis/data_and_fit", "figure.data_and_fit", inputs | whole, FIGURE)
            yield Table("culture", "summary.table", inputs, TABLE)
            yield Text("numbers", "summary.rows", inputs)
            yield Text("trust", "summary.closeness", {"verdict": inputs["verdict"]})
