"""Calibrations to export, with every kind of protocol, and an integrator of SBML."""

from dataclasses import replace

import libsbml
import numpy as np
from scipy.integrate import solve_ivp

from mct1evo.data.points import Point
from mct1evo.inference.objective import Objective
from mct1evo.model.quantities import STATES
from mct1evo.paper import published

DRUG = "=drug 1 (µM)"
EVENTS = [
    {"day": 0, "add": {"lactate": 2}},
    {"day": 1, "add": {"glucose": 3, "lactate": 0.5}},
    {"day": 2, "keep_cells": 0.3, "scale": {"gamma_L": 0.2, "alpha_G": 3, "G_star": 0.5}},
    {"day": 3, "add": {"glucose": 1}},
    {"day": 3, "keep_cells": 0.5},
    {"day": 4, "scale": {}},
]
# What each experiment adds to `deprivation`.
PROTOCOLS = {
    "events": {
        "fed": {"events": EVENTS, "medium_changes": [{"day": 3, "glucose": 0, "lactate": 8}]}
    },
    "factor": {
        "time": {},
        "time\t<é>": {"events": [{"day": 1.5, "scale": {"gamma_L": DRUG, "lambda_L": "time"}}]},
        "time e": {"events": [{"day": 2, "scale": {"d": DRUG}}]},
    },
    "sorted": {"high": {"sorted": {"top": 0.2}}, "low": {"sorted": {"bottom": 0.1}}},
}


def simulated_objective(study, protocol, calibration):
    """An objective whose simulated points lie about one sd from the values returned with it."""
    problem = study.problem(calibration)
    plain = problem.experiments["deprivation"]
    experiments = {name: plain | more for name, more in PROTOCOLS[protocol].items()}
    problem = replace(problem, experiments=experiments)
    values = dict(published.parameter_sets()[calibration])
    if protocol == "factor":
        bounds, fixed = {**problem.bounds, DRUG: [0, 1]}, {**problem.fixed, "time": 2.0}
        problem = replace(problem, bounds=bounds, fixed=fixed)
        values[DRUG] = 0.3
    points = [
        Point(name, observable, day, (0.0,), 1.0)
        for name in problem.experiments
        for observable in STATES
        for day in (1.0, 2.0, 3.0, 4.0, 5.0)
    ]
    blank = Objective(problem, points)
    truth = blank.predictions(blank.space.rows(free_values(blank, values)[None]))[0]
    sd = 0.02 * truth + 0.01
    means = np.random.default_rng(0).normal(truth, sd)
    rows = zip(points, means.tolist(), sd.tolist(), strict=True)
    return Objective(problem, [replace(p, replicates=(m,), sd=s) for p, m, s in rows]), values


def free_values(objective, values):
    return np.array([values[name] for name in objective.space.names])


FUNCTIONS = {"exp": np.exp, "ln": np.log, "abs": abs, "sqrt": np.sqrt}
FUNCTIONS["piecewise"] = lambda then, condition, otherwise: then if condition else otherwise


def integrate(document, days):
    """The five observables of an SBML model that has no events."""
    model = libsbml.readSBMLFromString(libsbml.writeSBMLToString(document)).getModel().clone()

    def code(part):
        return compile(libsbml.formulaToL3String(part.getMath()).replace("^", "**"), "", "eval")

    known = FUNCTIONS | {p.getId(): p.getValue() for p in model.getListOfParameters()}
    start = {a.getSymbol(): eval(code(a), known) for a in model.getListOfInitialAssignments()}
    terms = {r.getVariable(): code(r) for r in model.getListOfRules() if r.isAssignment()}
    slopes = [code(model.getRateRule(state)) for state in start]

    def at(state):
        known.update(zip(start, state, strict=True))
        for name, term in terms.items():
            known[name] = eval(term, known)
        return known

    def slope(_, state):
        values = at(state)
        return [eval(formula, values) for formula in slopes]

    run = solve_ivp(slope, (0, 5), [*start.values()], "LSODA", days, rtol=1e-9, atol=1e-12)
    return np.array([[at(state)[name] for name in STATES] for state in run.y.T])
