"""The posterior of each calibration, and its evidence."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Annotated

from mct1evo.analyses.costs import sampling_seconds
from mct1evo.analyses.interface import Figure, Need, Output, Switchable, Table, Text
from mct1evo.analyses.scope import Results, Scope, Values
from mct1evo.data.section import Share, count
from mct1evo.display.data_sets import MEASURED
from mct1evo.inference.explanations import Explanation
from mct1evo.inference.likelihood import DAY_ERROR

EVIDENCE = """How probable each model is as it is written, if they were equally probable before the
data were seen and one of them is right."""
BANDS = """Dots are single readings. The dark band is the 95% credible band of the model's curve,
and the light one the 95% posterior predictive band of a new reading. Crosses, if any, are not
measurements but the authors' estimates."""
MARGINALS = """What the data say of each parameter. The grey level is the prior, which is even
between the bounds: a curve that follows it has learned nothing."""
ERRORS = """The median and 95% interval of each error, as a share of the reading; for the variance,
of the tube's CV. The day error is shared by the replicates, and takes in the model's own."""
EVIDENCE_TABLE = """The log evidence and its standard error over independent runs. Only the rival
models have a probability. A row is empty if its sampling did not converge."""
TABLE = (
    "The 2.5, 50 and 97.5% points of each parameter, day error (tau) and replicate error (sigma)."
)


class Settings(Switchable):
    title = "What do the models say, as they are written?"
    needs = (Need.GAUSSIAN,)

    day_error: Share = DAY_ERROR
    runs: Annotated[int, count(2, 32)] = 2
    particles: Annotated[int, count(100, 20_000)] = 250
    draws: Annotated[int, count(100, 10_000)] = 1000

    @property
    def budget(self) -> Values:
        return self.model_dump(exclude={"enabled"})

    def samplings(self, scope: Scope) -> dict[tuple[str, str, str], Explanation]:
        """Return the problem and the points of each posterior, by family, data folder and model."""
        found = {}
        for data, paths in scope.files_by_data("posterior", scope.gaussian).items():
            for name in paths:
                problem, points, _ = scope.calibrations[name]
                estimates = [] if data == MEASURED else scope.estimates
                unweighted = [replace(point, sd=1.0) for point in points + estimates]
                found["posterior", data, name] = Explanation(problem.solved_exactly(), unweighted)
        for data, explanations in scope.explanations.items():
            found |= {("explanations", data, name): own for name, own in explanations.items()}
        return {
            (family, "" if data == MEASURED else f"{data}/", name): own
            for (family, data, name), own in found.items()
        }

    def seconds(
        self, scope: Scope, runs: float, family: str, _: str, model: str, *__: str
    ) -> float:
        own = scope.main if family == "explanations" else model
        points = len(scope.calibrations[own].points)
        # An explanation has further parameters, and often further experiments.
        effort = 2 if family == "explanations" else 1
        return effort * sampling_seconds(points, runs=runs, particles=self.particles)

    def results(self, scope: Scope) -> Results:
        return {
            "posteriors": scope.files_by_data("posterior", scope.gaussian),
            "explanations": scope.explanation_files("explanations"),
        }

    def outputs(self, scope: Scope) -> Iterator[Output]:
        posteriors, models = scope.results["posteriors"], {"models": scope.models}
        everything = {"posteriors": posteriors}
        yield Text(scope.place_of_cautions, "summary.cautions", everything)
        options = {"models": scope.ranked, "widened": bool(scope.explanations)}
        verdict = {"verdict": scope.results["verdicts"][MEASURED]}
        yield Text("findings", "summary.findings", everything | verdict, "", options)
        if len(scope.ranked) > 1:
            yield Figure("analysis/evidence", "figure.models", {"rivals": scope.rivals()}, EVIDENCE)
        for data, bands in scope.files_by_data("analysis/bands", scope.gaussian).items():
            inputs = {"posteriors": posteriors[data], "bands": bands}
            yield Figure(
                f"analysis/bands_{data}", "figure_bands.bands", inputs, BANDS, {"data": data}
            )
        yield Figure("analysis/posterior", "figure.marginals", everything, MARGINALS)
        yield Figure("analysis/errors", "figure.errors", everything, ERRORS)
        yield Table("evidence", "summary.evidences", everything, EVIDENCE_TABLE, models)
        yield Table("posterior", "summary.intervals", everything, TABLE)
