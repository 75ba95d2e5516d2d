"""The posterior of each calibration, with the noise learned from the data, and its evidence."""

from collections.abc import Iterator
from typing import Annotated

from mct1evo.analyses.costs import sampling_seconds
from mct1evo.analyses.interface import Figure, Need, Output, Switchable, Table, Text
from mct1evo.analyses.scope import Results, Scope, Values
from mct1evo.data.section import count

EVIDENCE = """How probable each explanation is, if they were equally probable before the data were
seen and one of them is right."""
BANDS = """Dots are single readings. The dark band holds 95% of the curves that the data allow, and
the light one 95% of new readings, with the learned errors. Crosses, if any, are not measurements
but the authors' estimates."""
MARGINALS = """What the data say of each parameter. The grey level is the prior, which is even
between the bounds: a curve that follows it has learned nothing."""
ERRORS = """The median and 95% interval of each error, as a share of the value plus 5% of the
observable's largest. The day error is shared by the replicates, and takes in the model's own."""
EVIDENCE_TABLE = """The log evidence and its standard error over independent runs. Only the rival
models have a probability. A row is empty if its sampling did not converge."""
TABLE = (
    "The 2.5, 50 and 97.5% points of each parameter, day error (tau) and replicate error (sigma)."
)


class Settings(Switchable):
    title = "Which mechanism do the data support?"
    needs = (Need.GAUSSIAN,)

    runs: Annotated[int, count(2, 32)] = 4
    particles: Annotated[int, count(100, 20_000)] = 500
    draws: Annotated[int, count(100, 10_000)] = 1000

    @property
    def budget(self) -> Values:
        return self.model_dump(exclude={"enabled"})

    def seconds(self, scope: Scope, calibration: str) -> float:
        return sampling_seconds(len(scope.calibrations[calibration].points), **self.budget)

    def results(self, scope: Scope) -> Results:
        return {"posteriors": scope.files_by_data("posterior", scope.gaussian)}

    def outputs(self, scope: Scope) -> Iterator[Output]:
        posteriors, models = scope.results["posteriors"], {"models": scope.models}
        everything = {"posteriors": posteriors}
        ranked = scope.models[:1] if scope.why_no_ranking() else scope.models
        yield Text("cautions", "summary.cautions", everything)
        yield Text("findings", "summary.findings", everything, "", {"models": ranked})
        if len(ranked) > 1:
            yield Figure("analysis/evidence", "figure.probabilities", everything, EVIDENCE, models)
        for data, bands in scope.files_by_data("analysis/bands", scope.gaussian).items():
            inputs = {"posteriors": posteriors[data], "bands": bands}
            yield Figure(
                f"analysis/bands_{data}", "figure_bands.bands", inputs, BANDS, {"data": data}
            )
        yield Figure("analysis/posterior", "figure.marginals", everything, MARGINALS)
        yield Figure("analysis/errors", "figure.errors", everything, ERRORS)
        yield Table("evidence", "summary.evidences", everything, EVIDENCE_TABLE, models)
        yield Table("posterior", "summary.intervals", everything, TABLE)
