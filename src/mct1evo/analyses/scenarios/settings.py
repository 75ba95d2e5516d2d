"""What-if runs of the main model: constant media, and sweeps of one parameter."""

from collections.abc import Iterator, Mapping
from typing import Annotated

from pydantic import Field, field_validator

from mct1evo.analyses.costs import solve_seconds
from mct1evo.analyses.interface import Figure, Need, Output, Switchable
from mct1evo.analyses.scope import Results, Scope, files
from mct1evo.data.section import Amount, Day, ParameterName, Removable
from mct1evo.model.errors import about
from mct1evo.model.parameters import checked_value, to_row

CAPTIONS = {
    "equilibria": """Where the culture settles if glucose and lactate are held constant. Symbols
mark the media of the runs in a constant medium. White means that there is no equilibrium.""",
    "constant_media": """The full equation solved on a grid (colours), the exact moment equations
(dashes), and the equilibria (stars). The level x is 0 at y_L and 1 at y_H. Where the two solutions
part, the dashes are right: under a strong drift the grid adds a diffusion of its own.""",
    "sweeps": "In each row, one parameter takes the values in the legend and the others stay.",
}


class Settings(Switchable):
    title = "What if the medium or a parameter were different?"
    reproduces = True
    needs = (Need.MODEL,)

    media: Annotated[list[tuple[Amount, Amount]], Field(min_length=1, max_length=4)] | None = None
    days: Day = 100
    sweeps: Annotated[
        dict[ParameterName, Annotated[list[float], Field(min_length=1, max_length=12)]], Removable
    ] = {
        "beta": [0.0004, 0.002, 0.005, 0.01, 0.02],
        "zeta": [7.9143, 40, 120, 200, 400],
        "lambda_L": [0.0693, 0.1, 0.18, 0.25, 0.32],
    }

    @field_validator("sweeps")
    @classmethod
    def _possible(cls, sweeps: dict[str, list[float]]) -> dict[str, list[float]]:
        return {name: [checked_value(name, v) for v in values] for name, values in sweeps.items()}

    def check(self, parameters: Mapping[str, float]) -> None:
        for name, values in self.sweeps.items():
            for value in values:
                with about(f"sweeps.{name}: {value:g}"):
                    to_row({**parameters, name: value})

    def kinds(self, scope: Scope) -> list[str]:
        papers = not scope.main or scope.calibrations[scope.main].model.is_the_papers
        return [kind for kind in CAPTIONS if (self.sweeps if kind == "sweeps" else papers)]

    def notes(self, scope: Scope) -> Iterator[str]:
        if "equilibria" not in self.kinds(scope):
            yield (
                "The equilibria and the constant media are left out: their formulas hold only for "
                f"the paper's own rates, which {scope.main} changes."
            )

    def media_of(self, scope: Scope) -> list[list[float]]:
        """Unless they are set: glucose alone, half of each, and lactate alone, as measured."""
        if self.media:
            return [list(medium) for medium in self.media]
        initial, points = scope.main_experiment()["initial"], scope.calibrations[scope.main].points
        glucose, lactate = (
            max([initial[name], *(point.mean for point in points if point.observable == name)])
            for name in ("glucose", "lactate")
        )
        return [[glucose, 0.0], [glucose / 2, lactate / 2], [0.0, lactate]]

    def seconds(self, scope: Scope, source: str) -> float:
        return self.days / 10 + 20 * solve_seconds(scope.solver, 5)

    def results(self, scope: Scope) -> Results:
        sources = [name for name, source in scope.sources.items() if scope.main in source.fits]
        return {
            "what_ifs": {name: files(f"scenarios/{name}", self.kinds(scope)) for name in sources}
        }

    def outputs(self, scope: Scope) -> Iterator[Output]:
        for source, results in scope.results["what_ifs"].items():
            options = {"source": scope.sources[source].title}
            for kind, result in results.items():
                inputs = {"result": result}
                yield Figure(f"{source}/{kind}", f"figure.{kind}", inputs, CAPTIONS[kind], options)
