"""Every setting, with its type, default and limits. config/config.yaml says what each means."""

from collections.abc import Iterable
from importlib import import_module
from typing import Annotated, Any

from pydantic import AfterValidator, Field, create_model

from mct1evo.analyses import ANALYSES
from mct1evo.analyses.interface import Analysis
from mct1evo.data import section as valid
from mct1evo.data.protocol import Protocol
from mct1evo.data.section import Section
from mct1evo.data.settings import Data, Noise
from mct1evo.model.errors import InputError
from mct1evo.model.events import factor_names
from mct1evo.model.model import Model, model_for
from mct1evo.model.quantities import STATES, in_order
from mct1evo.study import own_model

_ANALYSES: dict[str, type[Analysis]] = {
    name: import_module(f"mct1evo.analyses.{name}.settings").Settings for name in ANALYSES
}


class Experiment(Protocol):
    follows: str | None = None
    initial: Annotated[
        dict[Annotated[str, valid.one_of(STATES, "observable")], valid.Amount], valid.Removable
    ] = {}


class AssumedInitial(Section):
    cells: valid.Positive = 1.5e6
    glucose: valid.Amount = 5.5
    lactate: valid.Amount = 1.5
    mct1: valid.Positive = 15000
    mct1_variance: valid.Positive = 8e6


class DayZero(Section):
    cells: valid.Positive = 1.5e6
    mct1: valid.Positive = 15565


class Fitting(Section):
    solver: valid.SolverName = "exact"
    optimiser: valid.OptimiserName = "least_squares"
    starts: valid.Starts = 32
    hops: valid.Restarts = 16
    evaluations: valid.Evaluations = 500
    shrinks: valid.Shrinks = 0


class Calibration(Section):
    enabled: bool = True
    variant: str | None = None
    experiments: Annotated[valid.Names, Field(min_length=1)]
    free: valid.Names
    fixed: Annotated[dict[str, float], valid.Removable] = {}
    bounds: valid.Bounds = {}
    solver: valid.SolverName | None = None
    optimiser: valid.OptimiserName | None = None
    starts: valid.Starts | None = None
    hops: valid.Restarts | None = None
    evaluations: valid.Evaluations | None = None
    shrinks: valid.Shrinks | None = None


class Grid(Section):
    x_min: float = -3
    x_max: float = 3
    dx: float = 0.002
    dt: float = 1e-5


class Simulation(Section):
    solver: valid.SolverName = "exact"
    ensemble_size: Annotated[int, valid.count(1, 10_000)] = 200


class Plots(Section):
    dpi: Annotated[int, valid.count(30, 600)] = 200
    font_size: Annotated[float, Field(ge=4, le=14)] = 8


class Config(Section):
    """But for the sections of the analyses, which `WholeConfig` adds."""

    format: Annotated[int, valid.count(1, 1)] = 1
    seed: Annotated[int, valid.count(0, 2**63 - 1)] = 1
    marker: Annotated[str, Field(min_length=1, max_length=40)] | None = None
    data: Data = Field(default_factory=Data)
    noise: Noise = Field(default_factory=Noise)
    experiments: Annotated[dict[str, Experiment], valid.Removable]
    assumed_initial: AssumedInitial = Field(default_factory=AssumedInitial)
    scale_bounds: bool = False
    bounds_written_for: DayZero = Field(default_factory=DayZero)
    bounds: valid.Bounds = {}
    parameters: own_model.Parameters = {}
    variants: own_model.Variants = {}
    calibrations: Annotated[
        dict[Annotated[str, AfterValidator(valid.file_name)], Calibration], valid.Removable
    ]
    models: Annotated[valid.Names, Field(min_length=1)] = ["full", "spc_only", "fec_only"]
    fitting: Fitting = Field(default_factory=Fitting)
    grid: Grid = Field(default_factory=Grid)
    simulation: Simulation = Field(default_factory=Simulation)
    plots: Plots = Field(default_factory=Plots)

    def analyses(self) -> dict[str, Analysis]:
        return {name: getattr(self, name, None) or kind() for name, kind in _ANALYSES.items()}

    def free_bounds(self, calibration: str) -> dict[str, tuple[float, float]]:
        """Of the parameters that are searched, in the order of a solver's row."""
        entry = self.calibrations[calibration]
        bounds = self.bounds | entry.bounds
        return {n: bounds[n] for n in in_order(entry.free) if n not in entry.fixed}

    def variant(self, name: str | None) -> dict[str, Any] | None:
        """Its declaration. None stands for the paper's model."""
        if name is None:
            return None
        if name not in self.variants:
            known = ", ".join(self.variants) or "none"
            raise InputError(f"unknown variant {name!r} (in the config: {known})")
        return own_model.declaration(name, self.variants[name], self.parameters)

    def model(self, calibration: str) -> Model:
        entry = self.calibrations[calibration]
        protocols = [self.experiments[name].arguments() for name in entry.experiments]
        return model_for([*entry.free, *entry.fixed], self.variant(entry.variant), protocols)

    def factors(self, experiments: Iterable[str] | None = None) -> list[str]:
        """Those that the events of these experiments name; by default, of any."""
        names = self.experiments if experiments is None else experiments
        return factor_names(e.plain() for name in names for e in self.experiments[name].events)


_SECTIONS: dict[str, Any] = {
    name: (kind, Field(default_factory=kind))
    for name, kind in _ANALYSES.items()
    if kind.model_fields
}
WholeConfig = create_model("WholeConfig", __base__=Config, **_SECTIONS)
