"""Every setting, with its type, default and limits. config/config.yaml says what each means."""

from typing import Annotated, Literal

from pydantic import AfterValidator, Field, field_validator

from mct1evo.data.section import (
    Amount,
    Analysis,
    Bounds,
    Day,
    Distinct,
    Evaluations,
    Names,
    OptimiserName,
    ParameterName,
    Positive,
    Refits,
    Removable,
    Restarts,
    Section,
    Share,
    Shrinks,
    SolverName,
    Starts,
    count,
    distinct,
    file_name,
    one_of,
)
from mct1evo.data.settings import Data, Noise
from mct1evo.model.parameters import checked_value
from mct1evo.model.quantities import PARAMETERS, STATES


class MediumChange(Section):
    day: Amount
    glucose: Amount
    lactate: Amount


class Experiment(Section):
    follows: str | None = None
    initial: Annotated[dict[Annotated[str, one_of(STATES, "observable")], Amount], Removable] = {}
    medium_changes: list[MediumChange] = []

    @field_validator("medium_changes")
    @classmethod
    def _by_day(cls, changes: list[MediumChange]) -> list[MediumChange]:
        distinct([f"day {change.day:g}" for change in changes])
        return sorted(changes, key=lambda change: change.day)


class AssumedInitial(Section):
    mct1: Positive = 15000
    mct1_variance: Positive = 8e6


class Fitting(Section):
    solver: SolverName = "exact"
    optimiser: OptimiserName = "least_squares"
    starts: Starts = 32
    hops: Restarts = 16
    evaluations: Evaluations = 500
    shrinks: Shrinks = 0


class Calibration(Analysis):
    experiments: Annotated[Names, Field(min_length=1)]
    free: Annotated[list[ParameterName], Distinct]
    fixed: Annotated[dict[ParameterName, float], Removable] = {}
    bounds: Bounds = {}
    solver: SolverName | None = None
    optimiser: OptimiserName | None = None
    starts: Starts | None = None
    hops: Restarts | None = None
    evaluations: Evaluations | None = None
    shrinks: Shrinks | None = None


class Grid(Section):
    x_min: float = -3
    x_max: float = 3
    dx: float = 0.002
    dt: float = 1e-5


class Bootstrap(Analysis):
    calibrations: Names = ["full", "rescue"]
    refits: Refits = 200
    refits_per_job: Annotated[int, count(1, 20_000)] = 50
    optimiser: OptimiserName = "least_squares"
    starts: Restarts = 1
    hops: Restarts = 0
    evaluations: Evaluations = 500
    shrinks: Shrinks = 0


class Simulation(Section):
    solver: SolverName = "exact"
    ensemble_size: Annotated[int, count(1, 10_000)] = 200


class LongTerm(Analysis):
    days: Day = 3000


class Scenarios(Analysis):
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


class OptimiserComparison(Analysis):
    evaluations: Evaluations = 125


class Profiles(Analysis):
    calibrations: Names = ["full"]
    steps: Annotated[int, count(2, 1000)] = 16


class ModelComparison(Analysis):
    relative_floor: Share = 0.05


class Sensitivity(Analysis):
    samples: Annotated[int, count(8, 16_384)] = 1024
    spread: Annotated[float, Field(gt=0, lt=1)] = 0.2

    @field_validator("samples")
    @classmethod
    def _power_of_two(cls, samples: int) -> int:
        if samples.bit_count() != 1:
            raise ValueError(f"must be a power of two, not {samples}")
        return samples


class NextMeasurement(Analysis):
    extra_days: Annotated[int, count(0, 100)] = 2
    trials: Annotated[int, count(1, 10_000)] = 20


class Coverage(Section):
    truth: Literal["published", "refit"] = "published"
    relative_noise: Share = 0.05
    replicates: Annotated[list[Annotated[int, count(2, 100)]], Field(min_length=1), Distinct] = [
        2,
        6,
    ]
    experiments: Annotated[int, count(1, 2000)] = 40
    refits: Refits = 100


class Plots(Section):
    dpi: Annotated[int, count(30, 600)] = 200
    font_size: Annotated[float, Field(ge=4, le=14)] = 8


class Config(Section):
    format: Annotated[int, count(1, 1)] = 1
    seed: Annotated[int, count(0, 2**63 - 1)] = 1
    data: Data = Field(default_factory=Data)
    noise: Noise = Field(default_factory=Noise)
    experiments: Annotated[dict[str, Experiment], Removable]
    assumed_initial: AssumedInitial = Field(default_factory=AssumedInitial)
    bounds: Bounds = {}
    calibrations: Annotated[dict[Annotated[str, AfterValidator(file_name)], Calibration], Removable]
    models: Annotated[Names, Field(min_length=1)] = ["full", "spc_only", "fec_only"]
    fitting: Fitting = Field(default_factory=Fitting)
    grid: Grid = Field(default_factory=Grid)
    bootstrap: Bootstrap = Field(default_factory=Bootstrap)
    simulation: Simulation = Field(default_factory=Simulation)
    long_term: LongTerm = Field(default_factory=LongTerm)
    scenarios: Scenarios = Field(default_factory=Scenarios)
    optimiser_comparison: OptimiserComparison = Field(default_factory=OptimiserComparison)
    diagnostics: Analysis = Field(default_factory=Analysis)
    profiles: Profiles = Field(default_factory=Profiles)
    model_comparison: ModelComparison = Field(default_factory=ModelComparison)
    sensitivity: Sensitivity = Field(default_factory=Sensitivity)
    next_measurement: NextMeasurement = Field(default_factory=NextMeasurement)
    coverage: Coverage = Field(default_factory=Coverage)
    plots: Plots = Field(default_factory=Plots)

    def free_bounds(self, calibration: str) -> dict[str, tuple[float, float]]:
        """Of the parameters that are searched, in the order of PARAMETERS."""
        entry = self.calibrations[calibration]
        bounds = self.bounds | entry.bounds
        return {n: bounds[n] for n in PARAMETERS if n in entry.free and n not in entry.fixed}
