"""What the sections of the config are made of: checked types, and a base with no unknown keys."""

from typing import Annotated, Any, Literal

from pydantic import AfterValidator, BaseModel, BeforeValidator, ConfigDict, Field, ValidationInfo

from mct1evo.model.quantities import OBSERVABLES, PARAMETERS


def _without_nulls(entries: Any) -> Any:
    """Overlays merge, so `name: null` is how one removes an entry."""
    if isinstance(entries, dict):
        return {name: entry for name, entry in entries.items() if entry is not None}
    return {} if entries is None else entries


def one_of(known: Any, kind: str) -> AfterValidator:
    def check(name: str) -> str:
        if name not in known:
            raise ValueError(f"unknown {kind} {name!r} (known: {', '.join(known)})")
        return name

    return AfterValidator(check)


def _parameter(name: str, info: ValidationInfo) -> str:
    """The context holds the config's own `parameters`."""
    if name not in (known := [*PARAMETERS, *(info.context or ())]):
        raise ValueError(f"unknown parameter {name!r} (known: {', '.join(map(str, known))})")
    return name


def _rising(bounds: tuple[float, float]) -> tuple[float, float]:
    if not bounds[0] < bounds[1]:
        raise ValueError(f"the lower bound {bounds[0]:g} must be below the upper {bounds[1]:g}")
    return bounds


def distinct(items: list[Any]) -> list[Any]:
    for index, item in enumerate(items):
        if item in items[:index]:
            raise ValueError(f"{item} is listed twice")
    return items


def file_name(name: str) -> str:
    if not (name.isascii() and name.isidentifier() and len(name) <= 40):
        raise ValueError("it names files, so use up to 40 letters, digits and _, a letter first")
    return name


def count(least: int, most: int) -> Any:
    return Field(ge=least, le=most)


Removable = BeforeValidator(_without_nulls)
Distinct = AfterValidator(distinct)
Amount = Annotated[float, Field(ge=0, allow_inf_nan=False)]
Positive = Annotated[float, Field(gt=0, allow_inf_nan=False)]
Share = Annotated[float, Field(gt=0, le=1)]
Day = Annotated[float, Field(gt=0, le=100_000)]
ParameterName = Annotated[str, AfterValidator(_parameter)]
ObservableName = Annotated[str, one_of(OBSERVABLES, "observable")]
Names = Annotated[list[str], Distinct]
Interval = Annotated[tuple[Amount, Amount], AfterValidator(_rising)]
Bounds = Annotated[dict[str, Interval], Removable]
Deviations = Annotated[dict[ObservableName, Positive], Removable]
SolverName = Literal["exact", "grid"]
OptimiserName = Literal["least_squares", "bayesian"]
Starts = Annotated[int, count(1, 10_000)]
Restarts = Annotated[int, count(0, 10_000)]
Evaluations = Annotated[int, count(2, 5_000)]
Shrinks = Annotated[int, count(0, 20)]
Refits = Annotated[int, count(2, 20_000)]


class Section(BaseModel):
    model_config = ConfigDict(
        extra="forbid", frozen=True, coerce_numbers_to_str=True, defer_build=True
    )
