"""The explanations' probabilities under other priors, and with each day's MCT1 left out."""

from collections.abc import Iterator
from typing import Annotated

from pydantic import Field

from mct1evo.analyses.costs import sampling_seconds
from mct1evo.analyses.interface import Figure, Need, Output, Switchable, Table, Text
from mct1evo.analyses.scope import Results, Scope
from mct1evo.data.section import count

FIGURE = """The explanations' probabilities when one thing is changed. The other priors stretch or
shrink the ranges of the parameters of signalling and fluctuation."""
TABLE = "The log evidence and the probability of each explanation, with one thing changed."


class Settings(Switchable):
    title = "Does the answer hang on the prior, or on one day?"
    needs = (Need.POSTERIOR, Need.RIVALS, Need.MCT1, Need.EXPLANATIONS)
    builds_on = ("posterior",)

    prior_factor: Annotated[float, Field(gt=1, le=4)] = 2
    particles: Annotated[int, count(100, 20_000)] = 250

    def seconds(self, scope: Scope, *_: str) -> float:
        points = len(scope.calibrations[scope.main].points)
        return sampling_seconds(points, runs=2, particles=self.particles)

    def results(self, scope: Scope) -> Results:
        return {"robustness": scope.explanation_files("analysis/robustness")}

    def outputs(self, scope: Scope) -> Iterator[Output]:
        results = scope.results["robustness"]
        inputs = {"verdicts": {data: scope.results["verdicts"][data] for data in results}}
        yield Text("findings", "summary.findings", inputs)
        yield Text("trust", "summary.trust", {"verdict": scope.results["verdicts"][scope.leading]})
        yield Figure("analysis/robustness", "figure.probabilities", inputs, FIGURE)
        yield Table("robustness", "summary.table", inputs | {"results": results}, TABLE)
