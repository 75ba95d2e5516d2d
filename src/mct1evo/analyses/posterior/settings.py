"""The posterior of each calibration, and its evidence."""

from collections.abc import Iterator
from dataclasses import asdict
from typing import Annotated

from mct1evo.analyses.costs import sampling_seconds
from mct1evo.analyses.interface import Figure, Need, Output, Switchable, Table, Text
from mct1evo.analyses.scope import Results, Scope, Values
from mct1evo.data.section import Share, count
from mct1evo.display.data_sets import MEASURED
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
    runs: Annotated[int, count(2, 32)] = 4
    particles: Annotated[int, count(100, 20_000)] = 500
    draws: Annotated[int, count(100, 10_000)] = 1000

    @property
    def budget(self) -> Values:
        return self.model_dump(exclude={"enabled"})

    def samplings(self, scope: Scope) -> dict[str, Values]:
        """The problem and the points of each posterior, by its path under results/."""
        found = {}
        for data, paths in scope.files_by_data("posterior", scope.gaussian).items():
            for name, path in paths.items():
                problem, points, _ = scope.calibrations[name]
                found[path] = problem, points + scope.estimates * (data != MEASURED)
        for data, paths in self.results(scope)["explanations"].items():
            found |= {path: scope.explanations[data][name] for name, path in paths.items()}
        return {
            path.removeprefix("results/").removesuffix(".nc"): {
                "problem": problem.solved_exactly().as_dict(),
                "points": [asdict(point) | {"sd": 1.0} for point in points],
            }
            for path, (problem, points) in found.items()
        }

    def seconds(self, scope: Scope, runs: float, sampling: str, *_: str) -> float:
        name = sampling.rpartition("/")[2]
        budget: Values = {"runs": runs, "particles": self.particles, "draws": self.draws}
        own = scope.main if sampling.startswith("explanations") else name
        return sampling_seconds(len(scope.calibrations[own].points), **budget)

    def results(self, scope: Scope) -> Results:
        names = scope.explanations.get(MEASURED)
        return {
            "posteriors": scope.files_by_data("posterior", scope.gaussian),
            "explanations": scope.files_by_data("explanations", names) if names else {},
        }

    def outputs(self, scope: Scope) -> Iterator[Output]:
        posteriors, models = scope.results["posteriors"], {"models": scope.models}
        everything = {"posteriors": posteriors}
        yield Text("cautions", "summary.cautions", everything)
        options = {"models": scope.ranked, "widened": bool(scope.explanations)}
        yield Text("findings", "summary.findings", everything, "", options)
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
