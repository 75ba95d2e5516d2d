"""Whether each fit is good, and whether it is the optimum."""

from collections.abc import Iterator

from mct1evo.analyses.interface import Figure, Need, Output, Switchable, Table, Text
from mct1evo.analyses.scope import Results, Scope

FIGURE = """Left, each point's residual in standard deviations. Middle, its share of R. Right, the R
at which each start of the search ended: a long flat stretch at the left suggests the optimum."""
POINTS = "Each point's standardised residual, and its share of R."
FITS = "Each fit's R, the chance of so large an R in a simulated repeat, its starts and bounds."


class Settings(Switchable):
    title = "Is the fit good, and is it the optimum?"
    needs = (Need.GAUSSIAN,)

    def fits(self, scope: Scope) -> dict[str, str]:
        return {name: scope.fits[name] for name in scope.gaussian}

    def seconds(self, scope: Scope) -> float:
        own = (c._replace(problem=c.problem.solved_exactly()) for c in scope.calibrations.values())
        return sum(calibration.descent_seconds(400) for calibration in own)

    def results(self, scope: Scope) -> Results:
        return {"diagnosis": {"result": "results/analysis/diagnostics.nc"}}

    def outputs(self, scope: Scope) -> Iterator[Output]:
        inputs = scope.results["diagnosis"]
        yield Text("findings", "summary.findings", inputs | {"fits": self.fits(scope)})
        yield Text(scope.place_of_cautions, "summary.cautions", inputs)
        yield Figure("analysis/diagnostics", "figure.diagnostics", inputs, FIGURE)
        yield Table("residuals", "summary.residuals", inputs, POINTS)
        yield Table("diagnostics", "summary.table", inputs, FITS)
