"""Profile likelihoods: how far each parameter can move before the fit suffers."""

from collections.abc import Iterator
from typing import Annotated

from mct1evo.analyses.interface import Figure, Output, Switchable, Table, Text
from mct1evo.analyses.scope import Results, Scope, files
from mct1evo.data.section import Names, count

FIGURE = """How much R rises when one parameter is held and the others are fitted again. Values
under the dotted line are compatible with the data. The bars are 95% intervals."""
TABLE = "95% intervals of each kind. An empty profile limit is open up to the bound."


class Settings(Switchable):
    title = "Which parameters do the data fix?"
    builds_on = ("model_comparison",)

    calibrations: Names = ["full"]
    steps: Annotated[int, count(2, 1000)] = 16

    def seconds(self, scope: Scope, calibration: str) -> float:
        return scope.calibrations[calibration].descent_seconds(10 * (self.steps + 8))

    def results(self, scope: Scope) -> Results:
        names = scope.among(self.calibrations)
        floored = [name for name in names if name in scope.results["floored_fits"]]
        return {
            "limits": files("analysis/profiles", names),
            "floored_limits": files("analysis/floored_profiles", floored),
        }

    def outputs(self, scope: Scope) -> Iterator[Output]:
        if not (results := scope.results["limits"]):
            return
        refits, floored = scope.results["refits"], scope.results["floored_limits"]
        given = {name: s.intervals for name, s in scope.sources.items() if s.sets and s.fits}
        inputs = {"results": results, "fits": scope.fits, "refitted": refits}
        yield Text("findings", "summary.findings", inputs | {"floored": floored})
        yield Table("identifiability", "summary.table", inputs, TABLE, {"given": given})
        for name, result in results.items():
            own = {"result": result, "fit": scope.fits[name], "refits": refits.get(name)}
            options = {"calibration": name, "given": {s: t.get(name, {}) for s, t in given.items()}}
            yield Figure(f"analysis/profiles_{name}", "figure.profiles", own, FIGURE, options)

    def notes(self, scope: Scope) -> Iterator[str]:
        if not scope.among(self.calibrations):
            yield "The analysis profiles is left out: it needs a fitted calibration to profile."
