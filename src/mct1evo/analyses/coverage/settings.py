"""How often the intervals hold a known truth, in simulated experiments."""

import math
from collections.abc import Iterator
from typing import Annotated, Literal

from pydantic import Field

from mct1evo.analyses.costs import sampling_seconds
from mct1evo.analyses.interface import Analysis, Figure, Output, Table
from mct1evo.analyses.scope import Scope, Values
from mct1evo.data.section import Distinct, Refits, Share, count

Replicates = Annotated[int, count(2, 100)]


class Settings(Analysis):
    title = "Do the intervals hold?"
    on_request = True

    truth: Literal["published", "refit"] = "published"
    relative_noise: Share = 0.05
    replicates: Annotated[list[Replicates], Field(min_length=1), Distinct] = [2, 6]
    experiments: Annotated[int, count(1, 2000)] = 40
    refits: Refits = 100

    def seconds(self, scope: Scope, refit_method: Values, steps: int, *_: str) -> float:
        main = scope.calibrations[scope.main]
        refits = self.refits * main.seconds(refit_method)
        return main.seconds() + refits + main.descent_seconds(10 * (steps + 8))

    @property
    def trials(self) -> dict[str, int]:
        """Of the posterior, by the truth's origin. Those of one given truth differ less."""
        return {"prior": self.experiments, "given": math.ceil(self.experiments / 4)}

    def sampling_seconds(self, budget: Values, scope: Scope, *_: str) -> float:
        return sampling_seconds(len(scope.calibrations[scope.main].points), **budget)

    def outputs(self, scope: Scope) -> Iterator[Output]:
        inputs = {"result": "results/analysis/coverage.nc"}
        yield Figure("analysis/coverage", "figure.coverage", inputs)
        yield Table("coverage", "summary.shares", inputs)
        if scope.results["posteriors"]:
            inputs = {"result": "results/analysis/posterior_coverage.nc"}
            yield Table("posterior_coverage", "summary.posterior_shares", inputs)
