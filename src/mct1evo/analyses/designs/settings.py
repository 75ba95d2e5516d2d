"""Candidate experiments: how often each would find the true model, and what the models forecast."""

from collections.abc import Iterator
from typing import Annotated

from pydantic import AfterValidator, Field, ValidationError

from mct1evo.analyses.designs.candidates import DEFAULTS, Candidate
from mct1evo.analyses.interface import Figure, Need, Output, Switchable, Table, Text
from mct1evo.analyses.scope import Results, Scope, Values, files
from mct1evo.data import section as valid
from mct1evo.model.errors import InputError

CHANCES = """Simulated experiments, not measurements. How often the evidence, old and new together,
picks the explanation that generated the outcome. In the dark part it does so decisively."""
TABLE = """Simulated experiments. For each true model, the share in which it is picked, in which it
is picked decisively, and in which another model is."""
FORECAST = """Forecast for {}: each explanation's median and 95% posterior band, without the noise
of a measurement. The dashed line is the median of them all for {} as it was run."""
FORECASTS = """Forecasts for each candidate's last day, with 95% posterior intervals. The ratio is
to the experiment that it is based on, draw by draw."""


class AssumedNoise(valid.Section):
    tau: valid.Share = 0.2
    sigma: valid.Share = 0.1


class Settings(Switchable):
    title = "Which experiment would settle the question?"
    needs = (Need.MODEL, Need.MCT1, Need.POSTERIOR)
    builds_on = ("posterior",)

    trials: Annotated[int, valid.count(10, 100_000)] = 1000
    unmeasured_noise: AssumedNoise = AssumedNoise()
    candidates: Annotated[
        dict[Annotated[str, AfterValidator(valid.file_name)], Candidate],
        valid.Removable,
        Field(max_length=200, validate_default=True),
    ] = DEFAULTS

    def protocols(self, scope: Scope) -> Values:
        resolved = {}
        for name, candidate in self.candidates.items():
            try:
                resolved[name] = candidate.resolved(scope)
            except (InputError, ValidationError) as error:
                cause = (
                    error if isinstance(error, InputError) else error.errors()[0]["ctx"]["error"]
                )
                raise InputError(f"config: designs.candidates.{name}: {cause}") from None
        return resolved

    def posteriors(self, scope: Scope) -> dict[str, dict[str, str]]:
        """The explanations' paths, by data."""
        return {} if self._obstacle(scope) else scope.concluding()

    def seconds(self, scope: Scope, _data: str) -> float:
        return 1e-4 * self.trials * len(self.candidates) * (len(scope.models) + 1) ** 2

    def results(self, scope: Scope) -> Results:
        sets = self.posteriors(scope) if Need.EXPLANATIONS.is_met(scope) else ()
        return {"designs": files("analysis/designs", sets)}

    def notes(self, scope: Scope) -> Iterator[str]:
        if obstacle := self._obstacle(scope):
            yield f"There are no designs or forecasts: {obstacle}."

    def _obstacle(self, scope: Scope) -> str:
        if scope.unexplained & scope.experiments(*scope.models).keys():
            return "glucose rises where no feed is declared"
        return "" if self.candidates else "designs.candidates is empty"

    def outputs(self, scope: Scope) -> Iterator[Output]:
        if designs := scope.results["designs"]:
            leading = {"result": designs[scope.leading]}
            verdict = {"verdict": scope.results["verdicts"][scope.leading]}
            yield Text("advice", "summary.advice", leading | verdict)
            yield Text("steps", "summary.steps", leading | verdict)
            yield Figure("analysis/designs", "figure.chances", {"designs": designs}, CHANCES)
            yield Table("designs", "summary.chances", {"designs": designs}, TABLE)
        if forecasts := files("analysis/forecasts", self.posteriors(scope)):
            inputs = {"forecasts": forecasts}
            options: Values = {"counted": "cells" in scope.measured, "leading": scope.leading}
            yield Text("findings", "summary.findings", inputs | {"designs": designs}, "", options)
            yield Table("forecasts", "summary.last_days", inputs, FORECASTS)
            for name, protocol in self.protocols(scope).items():
                caption, options = FORECAST.format(name, protocol["based_on"]), {"name": name}
                yield Figure(f"analysis/forecast_{name}", "figure.bands", inputs, caption, options)
