"""Each model's best fit, run far past the measured days."""

from collections.abc import Iterator

from mct1evo.analyses.costs import solve_seconds
from mct1evo.analyses.interface import Figure, Need, Output, Switchable, Table, Text
from mct1evo.analyses.scope import Results, Scope, files
from mct1evo.data.section import Day
from mct1evo.solvers.grid.limits import check_grid

FIGURE = """Mean MCT1 if the culture were left alone. A star marks the day on which it reaches y_H,
the level at which cells grow best on lactate."""
TABLE = "The day on which mean MCT1 reaches y_H."


class Settings(Switchable):
    title = "What do the best fits do in the long term?"
    reproduces = True
    needs = (Need.MODEL, Need.MCT1)

    days: Day = 3000

    def seconds(self, scope: Scope, source: str) -> float:
        return 2 * len(scope.models_of(source)) * solve_seconds(scope.solver, self.days)

    def results(self, scope: Scope) -> Results:
        return {"long_runs": files("long_term", filter(scope.models_of, scope.sources))}

    def outputs(self, scope: Scope) -> Iterator[Output]:
        if scope.solver["name"] == "grid":
            check_grid(**{k: v for k, v in scope.solver.items() if k != "name"}, last_day=self.days)
        runs = scope.results["long_runs"]
        titles = {source: scope.sources[source].title for source in runs}
        yield Text(
            "findings",
            "summary.findings",
            {"results": runs},
            "",
            {"titles": titles, "experiment": next(iter(scope.experiments(scope.main)))},
        )
        for source, run in runs.items():
            about = {"source": titles[source]}
            yield Figure(f"{source}/long_term", "figure.means", {"result": run}, FIGURE, about)
        yield Table("long_term", "summary.table", {"results": runs}, TABLE)
