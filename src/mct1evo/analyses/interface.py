"""How an analysis states what it needs and makes.

The Snakefile imports this and each settings.py, so they keep clear of heavy libraries.
"""

from collections.abc import Iterable, Iterator, Mapping
from enum import StrEnum
from typing import ClassVar, NamedTuple

from mct1evo.analyses.scope import Results, Scope, Values
from mct1evo.data.section import Section


class Need(StrEnum):
    MODEL = "a fitted calibration under `models`"
    RIVALS = "two fitted calibrations under `models`"
    MCT1 = "MCT1 readings"
    GAUSSIAN = "a calibration that the exact solver can take"
    POSTERIOR = "the analysis posterior"
    EXPLANATIONS = "a verdict"

    def is_met(self, scope: Scope) -> bool:
        if self is Need.POSTERIOR:
            return bool(scope.results["posteriors"])
        if self is Need.EXPLANATIONS:
            return bool(scope.results["explanations"])
        if self is Need.GAUSSIAN:
            return bool(scope.gaussian)
        if self is Need.MCT1:
            return "mct1" in scope.measured
        return len(scope.models) > (self is Need.RIVALS)


class Output(NamedTuple):
    """Made by a function that gets the datasets of `inputs`, and `options`, as keywords."""

    name: str
    function: str  # `module.name`, in the analysis's folder
    inputs: Values  # paths in nested mappings; None for a result that this study lacks
    caption: str = ""  # it states no result: numbers and verdicts are computed
    options: Values | None = None


class Figure(Output):
    """results/figures/<name>.png and .pdf, from a function that returns a matplotlib figure."""


class Table(Output):
    """results/tables/<name>.csv, from a function that returns a data frame."""


class Text(Output):
    """From a function that yields sentences. The name is their place in the report."""


class Analysis(Section):
    """The base of each `Settings`. Its fields are the analysis's section of the config."""

    title: ClassVar[str]
    needs: ClassVar[tuple[Need, ...]] = ()
    # The analyses whose results decide whether this one runs, or what it offers in `results`.
    builds_on: ClassVar[tuple[str, ...]] = ()
    on_request: ClassVar[bool] = False  # it is a target, and no part of the report
    reproduces: ClassVar[bool] = False  # the paper computes it too, so `reproduce` makes it

    @property
    def is_on(self) -> bool:
        return getattr(self, "enabled", True)

    def check(self, parameters: Mapping[str, float]) -> None:
        """Raise InputError if the settings cannot go with this set of the main model."""

    def results(self, scope: Scope) -> Results:
        """What others can build on. It is asked even if the analysis does not run."""
        return {}

    def outputs(self, scope: Scope) -> Iterator[Output]:
        raise NotImplementedError

    def notes(self, scope: Scope) -> Iterable[str]:
        """What the user should know before the run."""
        return ()


class Switchable(Analysis):
    enabled: bool = True
