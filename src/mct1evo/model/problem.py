"""What is estimated, from which experiments, and with which solver."""

import json
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any, Self

from mct1evo.model.model import Model, model_for
from mct1evo.model.quantities import PARAMETERS

EXACT = {"name": "exact"}


@dataclass(frozen=True)
class Problem:
    """A parameter estimation problem, but for its data. Result files hold it as JSON."""

    bounds: Mapping[str, Sequence[float]]  # the lower and upper end of each free parameter
    fixed: dict[str, float]
    experiments: Mapping[str, Mapping[str, Any]]  # the arguments of each Experiment
    solver: Mapping[str, Any] = field(default_factory=EXACT.copy)  # those of make_solver
    variant: Mapping[str, Any] | None = None  # its declaration; None is the paper's model
    log_uniform: Sequence[str] = ()  # on a log scale here, though declared on a linear one

    @classmethod
    def of(cls, result: Any) -> Self:
        """Return the problem that a fit or a posterior solves."""
        return cls(**json.loads(result.attrs["problem"]))

    def as_dict(self) -> dict[str, Any]:
        variant = {"variant": self.variant} if self.variant else {}
        parts = ("bounds", "fixed", "experiments", "solver")
        scales = {"log_uniform": [*self.log_uniform]} if self.log_uniform else {}
        return variant | {part: getattr(self, part) for part in parts} | scales

    def to_json(self) -> str:
        return json.dumps(self.as_dict())

    def without_wording(self) -> Self:
        """Return it with only what can change a number, so that rewording reruns nothing."""
        if not self.variant:
            return self
        declared = self.variant.get("parameters", {})
        parameters = {name: {**own, "meaning": ""} for name, own in declared.items()}
        return replace(self, variant={**self.variant, "parameters": parameters})

    def solved_exactly(self) -> Self:
        return replace(self, solver=EXACT)

    @property
    def parameters(self) -> list[str]:
        """The free ones, and then the fixed."""
        return [*self.bounds, *self.fixed]

    @property
    def model(self) -> Model:
        return model_for(self.parameters, self.variant, self.experiments.values())

    @property
    def mechanisms(self) -> list[str]:
        """Those that can change the marker."""
        model, fixed = self.model, self.fixed
        on = {*self.bounds, *(key for key in fixed if fixed[key] != model.parameter(key).off)}
        zero = {key for key in fixed if not fixed[key] and key != "G_star"}
        return model.variant.mechanisms({*PARAMETERS, *model.variant.parameters} - on | zero)
