"""The PEtab problem: the SBML model, and tables that make its likelihood R plus a constant."""

import logging
import warnings
from collections.abc import Mapping
from logging.handlers import BufferingHandler
from pathlib import Path

import libsbml
import pandas as pd
import petab.v1 as petab
import yaml

from mct1evo.exporting import equations, sbml
from mct1evo.exporting.ids import label
from mct1evo.exporting.layout import FILES, INDEX
from mct1evo.inference.objective import Objective
from mct1evo.model.errors import InputError
from mct1evo.model.quantities import PARAMETERS


def write(objective: Objective, optimum: Mapping[str, float], folder: Path) -> None:
    """`optimum` holds a value for each free parameter."""
    used = {point.experiment: objective.experiments[point.experiment] for point in objective.points}
    for name, experiment in used.items():
        sbml.check_days(name, experiment, (p.day for p in objective.points if p.experiment == name))
    off = {name: p.off for name, p in PARAMETERS.items() if p.off is not None}
    values = off | objective.problem.fixed | {n: optimum[n] for n in objective.space.names}
    model = sbml.Model(values, used)
    observables, measurements = _points(objective, model)
    tables = {
        "parameter_file": _parameters(objective, values, model),
        "condition_files": _conditions(model),
        "observable_files": observables,
        "measurement_files": measurements,
    }
    for key, table in tables.items():
        table.to_csv(folder / FILES[key], sep="\t", index=False)
    text = libsbml.writeSBMLToString(model.document)
    (folder / FILES["sbml_files"]).write_text(text, encoding="utf-8")
    parts = {key: [file] for key, file in FILES.items() if key != "parameter_file"}
    index = {"format_version": 1, "parameter_file": FILES["parameter_file"], "problems": [parts]}
    (folder / INDEX).write_text(yaml.safe_dump(index, sort_keys=False), encoding="utf-8")
    _lint(folder / INDEX)


def _lint(index: Path) -> None:
    """The linter logs what it finds, and much else besides."""
    found, logger = BufferingHandler(capacity=10**6), logging.getLogger("petab")
    found.setLevel(logging.ERROR)
    logger.addHandler(found)
    try:
        with warnings.catch_warnings(action="ignore"):  # petab's use of pandas
            faulty = petab.lint_problem(petab.Problem.from_yaml(index))
    finally:
        logger.removeHandler(found)
    if faulty:
        reasons = "; ".join(record.getMessage() for record in found.buffer)
        raise InputError(f"PEtab's linter refuses this calibration: {reasons}")


def _parameters(
    objective: Objective, values: Mapping[str, float], model: sbml.Model
) -> pd.DataFrame:
    space = objective.space
    free = {
        name: {
            "parameterScale": "log10" if log else "lin",
            "lowerBound": lower,
            "upperBound": upper,
            "nominalValue": min(max(values[name], lower), upper),  # it can be a rounding outside
            "estimate": 1,
        }
        for name, log, lower, upper in zip(
            space.names, space.log, space.lower, space.upper, strict=True
        )
    }
    fixed = {
        name: {
            "parameterScale": "lin",
            **dict.fromkeys(("lowerBound", "upperBound", "nominalValue"), values[name]),
            "estimate": 0,
        }
        for name in model.ids
        if name not in free
    }
    return pd.DataFrame({"parameterId": model.ids[n], **row} for n, row in (free | fixed).items())


def _conditions(model: sbml.Model) -> pd.DataFrame:
    return pd.DataFrame(
        {"conditionId": key, "conditionName": label("experiment", name), **model.conditions[key]}
        for name, key in model.condition_ids.items()
    )


def _points(objective: Objective, model: sbml.Model) -> tuple[pd.DataFrame, pd.DataFrame]:
    """An observable for each point, in units of its sd: not all tools read an sd by measurement."""
    observables, measurements = [], []
    for number, (point, mean, sd) in enumerate(
        zip(objective.points, objective.target, objective.sd, strict=True), 1
    ):
        key = {"observableId": f"point_{number}_{point.observable}"}
        formula = equations.observable(point.observable)
        title = f"{point.observable} over its sd, day {point.day:g} of"
        observables.append(
            key
            | {
                "observableName": f"{title} {label('experiment', point.experiment)}",
                "observableFormula": f"({formula}) / {sd}",
                "noiseFormula": 1,
            }
        )
        measurements.append(
            key
            | {
                "simulationConditionId": model.condition_ids[point.experiment],
                "time": point.day,
                "measurement": mean / sd,
            }
        )
    return pd.DataFrame(observables), pd.DataFrame(measurements)
