"""Refits to resampled data, and the ensembles of simulations that follow from them."""

from collections.abc import Iterator
from itertools import pairwise
from typing import Annotated

from mct1evo.analyses.costs import solve_seconds
from mct1evo.analyses.interface import Figure, Output, Switchable, Table, Text
from mct1evo.analyses.scope import Results, Scope, Values, files, search_settings
from mct1evo.data.section import Evaluations, Names, OptimiserName, Refits, Restarts, Shrinks, count

REFITS = """Each parameter over the bootstrap refits. A pile at a dotted line is held there by a
bound of the search, not by the data."""
GIVEN = "A table of refits that are not at hand, drawn as normal densities cut to its intervals."
TABLE = "Bootstrap statistics, with the central 95% interval. Bias is the optimum less the mean."


class Settings(Switchable):
    title = "How far do refits scatter?"
    reproduces = True

    calibrations: Names = ["full", "rescue"]
    refits: Refits = 200
    refits_per_job: Annotated[int, count(1, 20_000)] = 50
    optimiser: OptimiserName = "least_squares"
    starts: Restarts = 1
    hops: Restarts = 0
    evaluations: Evaluations = 500
    shrinks: Shrinks = 0

    @property
    def method(self) -> Values:
        return search_settings(self.model_dump())

    def batches(self) -> list[str]:
        """The first and the last refit of each job."""
        edges = [*range(0, self.refits, self.refits_per_job), self.refits]
        return [f"{first}-{following - 1}" for first, following in pairwise(edges)]

    def seconds(self, scope: Scope, calibration: str, first: str, last: str) -> float:
        return (int(last) - int(first) + 1) * scope.calibrations[calibration].seconds(self.method)

    def ensemble_seconds(self, scope: Scope, size: int, calibration: str) -> float:
        return 4 * size * solve_seconds(scope.solver, scope.calibrations[calibration].days[-1])

    def results(self, scope: Scope) -> Results:
        names = [name for name in scope.among(self.calibrations) if _has_replicates(scope, name)]
        ensembles = {
            f"{source}/{name}": {
                kind: f"results/ensembles/{source}/{name}_{kind}.nc"
                for kind in (["independent"] if own.sets else ["independent", "refits"])
            }
            for source, own in scope.sources.items()
            for name in names
            if name in own.fits and (name in own.intervals or not own.sets)
        }
        return {"refits": files("bootstrap", names), "ensembles": ensembles}

    def outputs(self, scope: Scope) -> Iterator[Output]:
        if not (refits := scope.results["refits"]):
            return
        ensembles = {name: scope.results["ensembles"][f"refit/{name}"] for name in refits}
        told = "mct1" if "mct1" in scope.measured else min(scope.measured)
        yield Text(
            "findings", "summary.findings", {"ensembles": ensembles}, "", {"observable": told}
        )
        for key in scope.results["ensembles"]:
            source, name = key.split("/")
            own, figure = scope.sources[source], f"{source}/refits_{name}_bootstrap"
            inputs, options = {"fit": own.fits[name]}, {"calibration": name}
            if own.sets:
                options |= {"source": source, "table": own.intervals[name]}
                yield Figure(figure, "figure.tabulated", inputs, GIVEN, options)
            else:
                inputs["refits"] = refits[name]
                yield Figure(figure, "figure.refitted", inputs, REFITS, options)
        fits = {name: source.fits for name, source in scope.sources.items()}
        given = {"given": {name: source.intervals for name, source in scope.sources.items()}}
        yield Table("bootstrap", "summary.table", {"fits": fits, "refitted": refits}, TABLE, given)

    def notes(self, scope: Scope) -> Iterator[str]:
        if not (names := scope.among(self.calibrations)):
            yield "The bootstrap and its ensembles are not run: no fitted calibration asks for it."
        for name in names:
            if not _has_replicates(scope, name):
                yield f"The bootstrap of {name} is left out: no point has replicates to draw from."


def _has_replicates(scope: Scope, calibration: str) -> bool:
    return any(len(set(point.replicates)) > 1 for point in scope.calibrations[calibration].points)
