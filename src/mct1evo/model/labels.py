"""Dataset variables that carry their `units` and `long_name`."""

import json
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

import numpy as np

from mct1evo.model.experiments import ParameterSet
from mct1evo.model.model import Model
from mct1evo.model.parameters import Array
from mct1evo.model.quantities import FACTOR_MEANING, OBSERVABLES, PARAMETERS, in_order

Dims = str | Sequence[str]
Variable = tuple[Dims, Any, dict[str, str]]

# For a variable that runs over observables or over parameters.
OWN_UNIT = "that of the quantity"


def labelled(dims: Dims, values: Any, units: str, long_name: str) -> Variable:
    return dims, np.asarray(values), {"units": units, "long_name": long_name}


def text(dims: Dims, values: Any, long_name: str) -> Variable:
    return labelled(dims, np.array(values, dtype=str), "1", long_name)


def day_axis(days: Any, name: str = "day") -> Variable:
    return labelled(name, np.asarray(days, float), "day", "time since seeding")


def score(dims: Dims, values: Any) -> Variable:
    return labelled(dims, values, "1", "half the sum of squared standardised residuals")


def observable_variables(dims: Dims, values: Array) -> dict[str, Variable]:
    """From a solver's output, whose last axis is the observable."""
    return {
        name: labelled(dims, values[..., index], quantity.unit, quantity.meaning)
        for index, (name, quantity) in enumerate(OBSERVABLES.items())
    }


def parameter_variables(
    model: Model, dims: Dims, names: Iterable[str], values: Array
) -> dict[str, Variable]:
    """From an array whose last axis runs over `names`."""
    variables = {}
    for index, name in enumerate(names):
        declared = model.parameter(name)
        variables[name] = labelled(dims, values[..., index], declared.unit, declared.meaning)
        variables[name][2]["role"] = "parameter"
    return variables


def with_parameters(dataset: Any, model: Model, parameters: Mapping[str, float]) -> Any:
    values = np.array([*parameters.values()])
    return dataset.assign(parameter_variables(model, (), parameters, values))


def parameter_names(dataset: Any) -> list[str]:
    """The variables that are parameters, the user's too. Older files give none its role."""
    return in_order(
        name
        for name, variable in dataset.data_vars.items()
        if name in PARAMETERS
        or variable.attrs.get("role") == "parameter"
        or variable.attrs.get("long_name") == FACTOR_MEANING
    )


def parameters_of(dataset: Any) -> dict[str, float]:
    """The parameter set that a fit or a simulation holds."""
    return {
        name: float(dataset[name]) for name in parameter_names(dataset) if not dataset[name].dims
    }


def variant_in(result: Any) -> dict[str, Any] | None:
    """The declaration of the variant that a fit, a posterior or a simulation is of."""
    return json.loads(result.attrs.get("problem", "{}")).get("variant")


def set_in(result: Any) -> ParameterSet:
    return ParameterSet(parameters_of(result), variant_in(result))
