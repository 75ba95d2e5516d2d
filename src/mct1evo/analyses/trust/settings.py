"""How often the verdict is wrong, on labs that are simulated with faults that no model contains."""

from collections.abc import Iterator, Mapping
from typing import Annotated

from mct1evo.analyses.costs import sampling_seconds
from mct1evo.analyses.interface import Analysis, Output, Table
from mct1evo.analyses.scope import Values
from mct1evo.analyses.trust.kinds import KINDS, RANGES
from mct1evo.data import bundle
from mct1evo.data import section as valid
from mct1evo.data.yaml_file import read_mapping
from mct1evo.model.errors import InputError

POINTS = 25  # of a lab
MEDIUM = ["alpha_G", "alpha_L", "kappa_G", "kappa_L", "m", "c"]


class Settings(Analysis):
    title = "How often is the verdict wrong?"
    on_request = True

    labs: Annotated[int, valid.count(1, 1000)] = 5
    kinds: Annotated[list[Annotated[str, valid.one_of(KINDS, "kind")]], valid.Distinct] | None = (
        None
    )
    runs: Annotated[int, valid.count(2, 32)] = 2
    particles: Annotated[int, valid.count(100, 20_000)] = 250
    known: Annotated[list[Annotated[str, valid.one_of(MEDIUM, "parameter")]], valid.Distinct] = []
    design: str | None = None

    @property
    def budget(self) -> Values:
        return {"runs": self.runs, "particles": self.particles, "draws": 2 * self.particles}

    def names(self) -> list[str]:
        return [f"{kind}-{number}" for kind in self.kinds or KINDS for number in range(self.labs)]

    def models(self) -> Values:
        """The bounds of the paper's three, whatever this study's are: the labs have that scale."""
        config = read_mapping(bundle.ROOT / bundle.CONFIG)
        return {
            model: {
                name: [float(end) for end in ends]
                for name, ends in config["bounds"].items()
                if name in config["calibrations"][model]["free"]
            }
            for model in config["models"]
        }

    def protocol(self, candidates: Mapping[str, Values]) -> Values:
        if self.design is None or self.design not in candidates:
            raise InputError(f"config: trust.design: {self.design!r} is not among the candidates")
        for event in candidates[self.design]["experiment"].get("events", ()):
            for name, factor in event.get("scale", {}).items():
                if name not in RANGES or isinstance(factor, str):
                    raise InputError(
                        f"config: trust.design: the labs cannot scale {name} like this"
                    )
        return candidates[self.design]

    def seconds(self, *_: str) -> float:
        return 3 * sampling_seconds(POINTS, **self.budget)

    def outputs(self, _scope: object) -> Iterator[Output]:
        inputs = {"result": "results/analysis/trust.nc"}
        yield Table("trust", "summary.by_kind", inputs)
        yield Table("trust_labs", "summary.by_lab", inputs)
