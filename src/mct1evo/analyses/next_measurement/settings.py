"""The single further measurement on which the best fits disagree most."""

from collections.abc import Iterator
from math import floor
from typing import Annotated

from mct1evo.analyses.interface import Figure, Need, Output, Switchable, Table, Text
from mct1evo.analyses.scope import Scope
from mct1evo.data.section import count

FIGURE = """A, candidate measurements, by how far apart the models' predictions are, relative to
noise and to each model's own spread. B, a check on simulated data, not on measurements."""
RANKING = "Candidate measurements, best first, with each model's median prediction."
CHECK = "Simulated data. How often the model that generated it was picked."


class Settings(Switchable):
    title = "On which measurement do the best fits disagree most?"
    needs = (Need.RIVALS,)

    extra_days: Annotated[int, count(0, 100)] = 2
    trials: Annotated[int, count(1, 10_000)] = 20

    def days(self, scope: Scope) -> list[float]:
        """Whole days up to a little past the last measured one; about twenty at most."""
        last = floor(scope.calibrations[scope.main].days[-1]) + self.extra_days
        return [float(day) for day in range(max(last, 1), 0, -(last // 20 + 1))][::-1]

    def seconds(self, scope: Scope) -> float:
        models = len(scope.models)
        return scope.calibrations[scope.main].descent_seconds(models * (30 + models * self.trials))

    def outputs(self, scope: Scope) -> Iterator[Output]:
        inputs = {"result": "results/analysis/next_measurement.nc"}
        yield Text("findings", "summary.findings", inputs | {"fit": scope.fits[scope.main]})
        yield Figure("analysis/next_measurement", "figure.candidates", inputs, FIGURE)
        yield Table("next_measurement", "summary.ranking", inputs, RANKING)
        yield Table("next_measurement_check", "summary.check", inputs, CHECK)
