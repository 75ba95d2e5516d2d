"""The explanations, and the ruling on each mechanism. The analysis posterior samples them."""

from collections.abc import Iterator

from mct1evo.analyses.interface import Analysis, Figure, Need, Output, Table, Text
from mct1evo.analyses.scope import Scope

FIGURE = """How probable each explanation is, if they were equally probable before the data were
seen and one of them is right. In each, cells may differ in how strongly they respond, staining may
add spread, the scale may be logarithmic, and day 0 has its errors."""
TABLE = """Each explanation's log evidence, its standard error over independent runs, and its
probability. The numbers are empty if its sampling did not converge."""


class Settings(Analysis):
    title = "Which explanation do the data support?"

    def outputs(self, scope: Scope) -> Iterator[Output]:
        if Need.EXPLANATIONS.is_met(scope):
            inputs = {"explanations": scope.results["explanations"]}
            yield Text("findings", "summary.findings", inputs | {"rivals": scope.rivals()})
            yield Text("trust", "summary.trust", inputs)
            yield Figure("analysis/explanations", "figure.explanations", inputs, FIGURE)
            yield Table("explanations", "summary.table", inputs, TABLE)
