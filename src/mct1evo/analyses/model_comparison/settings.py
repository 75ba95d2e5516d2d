"""The rival models by AIC and BIC, with the stated sd and with a floored one."""

from collections.abc import Iterator

from mct1evo.analyses.interface import Figure, Need, Output, Switchable, Table, Text
from mct1evo.analyses.scope import Results, Scope, files
from mct1evo.data.section import Share

FIGURE = """AIC and BIC weigh the fit against the number of free parameters. The right panel refits
every model with larger errors, since an sd from few replicates can be far too small by chance."""
TABLE = "AIC and BIC, with the stated sd (replicate) and with the floored one."


class Settings(Switchable):
    title = "How do AIC and BIC rank the models as they are written?"
    needs = (Need.RIVALS,)

    relative_floor: Share = 0.05

    def results(self, scope: Scope) -> Results:
        return {"floored_fits": files("analysis/floored_fits", scope.calibrations)}

    def outputs(self, scope: Scope) -> Iterator[Output]:
        inputs = {"result": "results/analysis/model_comparison.nc"}
        yield Text("findings", "summary.findings", inputs)
        yield Figure("analysis/model_comparison", "figure.criteria", inputs, FIGURE)
        yield Table("model_comparison", "summary.table", inputs, TABLE)

    def notes(self, scope: Scope) -> Iterator[str]:
        if scope.relative_floor >= self.relative_floor:
            yield (
                "noise.relative_floor is at least model_comparison.relative_floor, so the floored "
                "sd is the stated sd, and tests nothing more."
            )
