"""One SBML model for all the experiments of a calibration.

Each experiment has a switch, which is 1 while it is simulated and lets its events happen. The
switches and the values on day 0 are what a PEtab condition sets.
"""

import math
from collections.abc import Iterable, Mapping
from itertools import groupby, pairwise
from typing import Any

import libsbml

from mct1evo.exporting import equations
from mct1evo.exporting.equations import LACTATE, LOG_CELLS, LOG_GLUCOSE, as_text
from mct1evo.exporting.ids import label, printable, safe_ids
from mct1evo.model.errors import InputError
from mct1evo.model.events import Step
from mct1evo.model.experiments import SEEDING, Experiment
from mct1evo.model.expressions import ZERO, Expr, exp, log, name, number, substituted
from mct1evo.model.quantities import PARAMETERS, STATES
from mct1evo.model.variants import State

# Simulators differ on whether a value on an event's day is the one before it or after it. Ours is
# the one before, so each event comes this many days late.
DELAY = 1e-8


class Model:
    """`values` holds a number for each parameter of the experiments' model."""

    def __init__(self, values: Mapping[str, float], experiments: Mapping[str, Experiment]) -> None:
        model = next(iter(experiments.values())).model
        # SBML tools mishandle an infinite G*, and without one they have no switch to look for.
        threshold = math.isfinite(values["G_star"])
        self.ids = {
            key: key for key in (*PARAMETERS, *model.widened) if threshold or key != "G_star"
        }
        self.ids |= safe_ids("factor", (key for key in model.names if key in model.factors))
        self.ids |= safe_ids("own", (key for key in model.variant.parameters if key in model.names))
        self.condition_ids = safe_ids("experiment", experiments)
        self.conditions = {
            self.condition_ids[key]: _day_0(experiment)
            | {f"in_{self.condition_ids[other]}": float(other == key) for other in experiments}
            for key, experiment in experiments.items()
        }
        steps = [step for experiment in experiments.values() for step in experiment.steps]
        # States and not constants, since only states start afresh with each simulation.
        self._scaled = [key for key in self.ids if any(key in step.scale for step in steps)]
        self._states, self._observed = equations.equations(model, threshold=threshold)
        self._states |= {f"_scaled_{self.ids[k]}": State(name(k), ZERO, ZERO) for k in self._scaled}
        self._further = list(model.states)
        own = [*self._states, *(f"_initial_{key}" for key in STATES), *SEEDING]
        self._ids = {key: key.removeprefix("_") for key in own} | self.ids
        self._ids |= {"_start_mean": "initial_mct1", "_start_variance": "initial_mct1_variance"}
        self._ids |= safe_ids("state", model.states)

        self.document = libsbml.SBMLDocument(3, 2)
        self._model = self.document.createModel("mct1evo")
        self._model.setName("MCT1 expression under glucose deprivation; days, cells and mM")
        for key, sbml_id in self.ids.items():
            known = model.parameter(key)
            title = (
                label("factor", key) if key in model.factors else f"{known.meaning} ({known.unit})"
            )
            self._declare(sbml_id, values[key]).setName(printable(title))
        for sbml_id, value in next(iter(self.conditions.values())).items():
            self._declare(sbml_id, value)
        self._add_equations()
        for key, experiment in experiments.items():
            self._add_events(self.condition_ids[key], experiment)

    def _declare(self, sbml_id: str, constant: float | None = None) -> Any:
        parameter = self._model.createParameter()
        parameter.setId(sbml_id)
        parameter.setConstant(constant is not None)
        if constant is not None:
            parameter.setValue(float(constant))
        return parameter

    def _add_equations(self) -> None:
        starts = as_text([state.start for state in self._states.values()], self._ids)
        in_force = self._ids | {key: f"scaled_{self.ids[key]}" for key in self._scaled}
        terms: dict[str, str] = {}
        slopes = as_text([state.change for state in self._states.values()], in_force, terms)
        for state, start, slope in zip(self._states, starts, slopes, strict=True):
            self._declare(self._ids[state])
            assignment = self._model.createInitialAssignment()
            assignment.setSymbol(self._ids[state])
            assignment.setMath(_math(start))
            _assign(self._model.createRateRule(), self._ids[state], slope)
        observed = zip(self._observed, as_text([*self._observed.values()], self._ids), strict=True)
        for term, text in (dict(observed) | terms).items():
            self._declare(term)
            _assign(self._model.createAssignmentRule(), term, text)

    def _add_events(self, condition: str, experiment: Experiment) -> None:
        by_day = groupby(experiment.steps, key=lambda step: step.day)
        for count, (day, steps) in enumerate(by_day, 1):
            event = self._model.createEvent()
            event.setId(f"event_{count}_of_{condition}")
            event.setUseValuesFromTriggerTime(True)
            trigger = event.createTrigger()
            trigger.setInitialValue(True)
            trigger.setPersistent(True)
            trigger.setMath(_math(f"in_{condition} * time > {day + DELAY}"))
            after = self._after(steps)
            for state, text in zip(after, as_text([*after.values()], self._ids), strict=True):
                _assign(event.createEventAssignment(), self._ids[state], text)

    def _after(self, steps: Iterable[Step]) -> dict[str, Expr]:
        """The state after one day's steps. SBML has no order for events that coincide."""
        medium = {"glucose": exp(LOG_GLUCOSE), "lactate": LACTATE}
        kept, scaled, after = 1.0, {}, {}
        for step in steps:
            medium |= {key: number(level) for key, level in step.medium.items()}
            medium = {key: level + step.add.get(key, 0) for key, level in medium.items()}
            kept *= step.keep_cells
            factors = {k: name(f) if isinstance(f, str) else f for k, f in step.scale.items()}
            scaled = {name(key): name(key) * factors.get(key, 1) for key in self._scaled}
            if step.medium:
                fresh = substituted([self._states[key].fresh for key in self._further], scaled)
                after = dict(zip(self._further, fresh, strict=True))
        after |= {f"_scaled_{self.ids[key.value]}": value for key, value in scaled.items()}
        if medium["glucose"] is not exp(LOG_GLUCOSE):
            after[LOG_GLUCOSE.value] = log(medium["glucose"] + equations.NOTHING)
        return after | {LOG_CELLS.value: LOG_CELLS + math.log(kept), "lactate": medium["lactate"]}


def check_days(title: str, experiment: Experiment, measured: Iterable[float]) -> None:
    """A delayed event must still come before whatever follows it."""
    events = {step.day for step in experiment.steps}
    for day, following in pairwise(sorted({*events, *measured})):
        if day in events and following - day <= 2 * DELAY:
            raise InputError(
                f"experiment {title!r}: day {following} is too close after the event on day {day} "
                "for an SBML simulator to tell them apart"
            )


def _day_0(experiment: Experiment) -> dict[str, float]:
    ids = [*(f"initial_{key}" for key in STATES), *(key.removeprefix("_") for key in SEEDING)]
    return dict(zip(ids, experiment.seeding.tolist(), strict=False))


def _assign(rule: Any, variable: str, formula: str) -> None:
    rule.setVariable(variable)
    rule.setMath(_math(formula))


def _math(formula: str) -> Any:
    if (parsed := libsbml.parseL3Formula(formula)) is None:
        raise InputError(f"SBML cannot express {formula}")
    return parsed
