"""One SBML model for all the experiments of a calibration.

Each experiment has a switch, which is 1 while it is simulated and lets its events happen. The
switches and the values on day 0 are what a PEtab condition sets.
"""

import math
from collections.abc import Iterable, Mapping
from itertools import groupby, pairwise
from typing import Any

import libsbml
from sympy import Expr, Symbol

from mct1evo.exporting import equations
from mct1evo.exporting.equations import as_text
from mct1evo.exporting.ids import label, safe_ids
from mct1evo.model.errors import InputError
from mct1evo.model.events import Step
from mct1evo.model.experiments import Experiment
from mct1evo.model.quantities import PARAMETERS, STATES

# Simulators differ on whether a value on an event's day is the one before it or after it. Ours is
# the one before, so each event comes this many days late.
DELAY = 1e-8


class Model:
    """`values` holds every parameter, and each factor by the user's name for it."""

    def __init__(self, values: Mapping[str, float], experiments: Mapping[str, Experiment]) -> None:
        # SBML tools mishandle an infinite G*, and without one they have no switch to look for.
        self.threshold = math.isfinite(values["G_star"])
        names = [name for name in PARAMETERS if self.threshold or name != "G_star"]
        self.ids = {name: name for name in names}
        self.ids |= safe_ids("factor", (name for name in values if name not in PARAMETERS))
        self.condition_ids = safe_ids("experiment", experiments)
        self.conditions = {
            self.condition_ids[name]: _day_0(experiment)
            | {f"in_{self.condition_ids[other]}": float(other == name) for other in experiments}
            for name, experiment in experiments.items()
        }
        steps = [step for experiment in experiments.values() for step in experiment.steps]
        # States and not constants, since only states start afresh with each simulation.
        self._scaled = {n: Symbol(f"scaled_{n}") for n in names if any(n in s.scale for s in steps)}

        self.document = libsbml.SBMLDocument(3, 2)
        self._model = self.document.createModel("mct1evo")
        self._model.setName("MCT1 expression under glucose deprivation; days, cells and mM")
        for name, sbml_id in self.ids.items():
            known = PARAMETERS.get(name)
            title = f"{known.meaning} ({known.unit})" if known else label("factor", name)
            self._declare(sbml_id, values[name]).setName(title)
        for sbml_id, value in next(iter(self.conditions.values())).items():
            self._declare(sbml_id, value)
        self._add_equations()
        for name, experiment in experiments.items():
            self._add_events(self.condition_ids[name], experiment)

    def _declare(self, sbml_id: Any, constant: float | None = None) -> Any:
        parameter = self._model.createParameter()
        parameter.setId(str(sbml_id))
        parameter.setConstant(constant is not None)
        if constant is not None:
            parameter.setValue(float(constant))
        return parameter

    def _add_equations(self) -> None:
        in_force = {name: Symbol(name) for name in PARAMETERS} | self._scaled
        terms, slopes = equations.equations(in_force, threshold=self.threshold)
        start = equations.state_from({name: Symbol(f"initial_{name}") for name in STATES})
        start |= {scaled: Symbol(name) for name, scaled in self._scaled.items()}
        for state, formula in start.items():
            self._declare(state)
            assignment = self._model.createInitialAssignment()
            assignment.setSymbol(str(state))
            assignment.setMath(_math(formula))
            _assign(self._model.createRateRule(), state, slopes.get(state, 0))
        for term, formula in (terms | equations.mct1_terms()).items():
            self._declare(term)
            _assign(self._model.createAssignmentRule(), term, formula)

    def _add_events(self, condition: str, experiment: Experiment) -> None:
        by_day = groupby(experiment.steps, key=lambda step: step.day)
        for number, (day, steps) in enumerate(by_day, 1):
            event = self._model.createEvent()
            event.setId(f"event_{number}_of_{condition}")
            event.setUseValuesFromTriggerTime(True)
            trigger = event.createTrigger()
            trigger.setInitialValue(True)
            trigger.setPersistent(True)
            trigger.setMath(_math(f"in_{condition} * time > {day + DELAY}"))
            for state, formula in self._after(steps).items():
                _assign(event.createEventAssignment(), state, formula)

    def _after(self, steps: Iterable[Step]) -> dict[Symbol, Expr]:
        """The state after one day's steps. SBML has no order for events that coincide."""
        medium: dict[str, Any] = {
            "glucose": equations.exp(equations.log_glucose),
            "lactate": equations.lactate,
        }
        before, kept, factors = dict(medium), 1.0, {}
        for step in steps:
            medium = {n: now + step.add.get(n, 0) for n, now in {**medium, **step.medium}.items()}
            kept *= step.keep_cells
            factors = {
                name: Symbol(self.ids[factor]) if isinstance(factor, str) else factor
                for name, factor in step.scale.items()
            }
        after = {scaled: Symbol(n) * factors.get(n, 1) for n, scaled in self._scaled.items()}
        if medium["glucose"] != before["glucose"]:
            after[equations.log_glucose] = equations.ln(medium["glucose"] + equations.NOTHING)
        return after | {
            equations.log_cells: equations.log_cells + math.log(kept),
            equations.lactate: medium["lactate"],
        }


def check_days(name: str, experiment: Experiment, measured: Iterable[float]) -> None:
    """A delayed event must still come before whatever follows it."""
    events = {step.day for step in experiment.steps}
    for day, following in pairwise(sorted({*events, *measured})):
        if day in events and following - day <= 2 * DELAY:
            raise InputError(
                f"experiment {name!r}: day {following} is too close after the event on day {day} "
                "for an SBML simulator to tell them apart"
            )


def _day_0(experiment: Experiment) -> dict[str, float]:
    return {f"initial_{name}": experiment.on_day_0[name] for name in STATES}


def _assign(rule: Any, variable: Symbol, formula: Any) -> None:
    rule.setVariable(str(variable))
    rule.setMath(_math(formula))


def _math(formula: Any) -> Any:
    if (parsed := libsbml.parseL3Formula(as_text(formula))) is None:
        raise InputError(f"SBML cannot express {formula}")
    return parsed
