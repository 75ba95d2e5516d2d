"""The explanations that a verdict weighs: each model widened, and selection alone.

The paper's signalling adds the same amount to every cell, so its models put any widening down to
fluctuation. Here the distribution may widen for other reasons too, and day 0 has its errors.
Beside a fed arm they have the paper's glucose threshold, or that arm's lactate would signal too.
"""

import math
from collections.abc import Mapping, Sequence
from dataclasses import replace
from statistics import fmean
from typing import Any, NamedTuple

from mct1evo.data.points import Point
from mct1evo.model.events import steps_of
from mct1evo.model.problem import Problem
from mct1evo.model.quantities import MECHANISMS, SIGNALLING, START
from mct1evo.model.variants import names_in, variant_of

SELECTION_ONLY = "selection_only"
PRIORS: dict[str, list[float]] = {"bend": [0, 2.5], "scatter": [0, 1], "unevenness": [0, 1]}
MEAN_FACTOR = 1.5  # the true mean on day 0 is within this factor of the one that was read
CV = 0.05, 1.0  # and the CV within these, or within a factor of 2 of the one that was read
THRESHOLD: dict[str, list[float]] = {"G_star": [0, 25], "lambda_G": [0.001, 1]}
FED = 1.25, 0.5  # a factor and mM by which two supplies must differ: day 0 is read with an error

# The marker's readings before any sorting, by observable and by the replicate's label.
DayZero = Mapping[str, Mapping[str, float]]


class Explanation(NamedTuple):
    problem: Problem
    points: list[Point]


def why_none(problems: Mapping[str, Problem]) -> str:
    """What stands in the way of widening these models, if anything."""
    for problem in problems.values():
        for name in problem.model.factors:
            if name in PRIORS or name.startswith(tuple(START)):
                return f"the explanations need the name {name}, which a factor has: rename that"
        if not all(own["initial"]["mct1"] > 0 for own in problem.experiments.values()):
            return "the marker's mean on day 0 must be above 0"
    if SELECTION_ONLY in problems and problems[SELECTION_ONLY].mechanisms:
        return f"the model {SELECTION_ONLY} has a mechanism: rename it"
    return ""


def explanations(
    problems: Mapping[str, Problem], points: Sequence[Point], day_0: Mapping[str, DayZero]
) -> dict[str, Explanation]:
    """`problems` are of the rival models, the main one first. `day_0` is by experiment."""
    main = next(iter(problems.values()))
    experiments, starts, first_points = _uncertain_starts(main.experiments, day_0)
    rivals = dict(problems)
    if all(problem.mechanisms for problem in problems.values()):
        rivals[SELECTION_ONLY] = without_mechanisms(main)
    widened = {}
    for name, problem in rivals.items():
        priors = {key: ends for key, ends in PRIORS.items() if key not in problem.parameters}
        if SIGNALLING not in problem.mechanisms:
            priors.pop("unevenness", None)
        problem = with_threshold(problem) if has_fed_arm(main.experiments) else problem
        own = replace(
            problem, bounds={**problem.bounds, **priors, **starts}, experiments=experiments
        )
        widened[name] = Explanation(own.solved_exactly(), [*points, *first_points])
    return widened


def has_fed_arm(experiments: Mapping[str, Mapping[str, Any]]) -> bool:
    """Tell whether one experiment is given more glucose than another, in its media and feeds."""
    supplies = [
        own["initial"]["glucose"]
        + sum(
            step.medium.get("glucose", 0) + step.add.get("glucose", 0)
            for step in steps_of(own.get("medium_changes", ()), own.get("events", ()))
        )
        for own in experiments.values()
    ]
    return max(supplies) > FED[0] * min(supplies) + FED[1]


def with_threshold(problem: Problem) -> Problem:
    """Free G_star, and lambda_G where there is signalling, unless the problem has them already.

    lambda_G is log-uniform: a flat control would otherwise count against signalling as a whole.
    """
    added = {name: ends for name, ends in THRESHOLD.items() if name not in problem.parameters}
    if SIGNALLING not in problem.mechanisms:
        added.pop("lambda_G", None)
    log_uniform = [*problem.log_uniform, *added.keys() & {"lambda_G"}]
    return replace(problem, bounds={**problem.bounds, **added}, log_uniform=log_uniform)


def without_mechanisms(problem: Problem) -> Problem:
    model, variant, idle = problem.model, None, set[str]()
    gone = {name for name in model.names if model.parameter(name).mechanism}
    if declared := problem.variant:
        variant = {**declared, "rates": declared["rates"] | dict.fromkeys(MECHANISMS, "0")}
        rates, states = variant_of(variant).acting(gone)
        acting = names_in([*rates.values(), *(part for state in states.values() for part in state)])
        idle = {*declared["parameters"]} - acting - gone - model.factors
    # Parameters that no longer act need a value all the same.
    fixed = {name: problem.bounds[name][1] for name in sorted(idle & {*problem.bounds})}
    return replace(
        problem,
        bounds={name: ends for name, ends in problem.bounds.items() if name not in gone | idle},
        fixed={n: value for n, value in {**fixed, **problem.fixed}.items() if n not in gone},
        variant=variant,
    )


def _uncertain_starts(
    experiments: Mapping[str, Any], day_0: Mapping[str, DayZero]
) -> tuple[dict[str, Any], dict[str, list[float]], list[Point]]:
    """The experiments, the bounds of their starts, and the readings of day 0 as points.

    Experiments with the same readings on day 0 are of the same cells, which count once.
    """
    groups: dict[str, list[str]] = {}
    for name, own in experiments.items():
        values = {key: [*readings.values()] for key, readings in day_0[name].items()}
        groups.setdefault(repr((own["initial"]["mct1"], values)), []).append(name)
    result, bounds, points = dict(experiments), {}, []
    for count, members in enumerate(groups.values(), 1):
        first, readings = experiments[members[0]], day_0[members[0]]
        names, mean = [name + f"_{count}" * (count > 1) for name in START], first["initial"]["mct1"]
        cvs = list(CV)
        if (variance := fmean(readings.get("mct1_variance", {}).values() or [0])) > 0:
            cvs += [factor * math.sqrt(variance) / mean for factor in (0.5, 2)]
        bounds[names[0]] = [mean / MEAN_FACTOR, mean * MEAN_FACTOR]
        bounds[names[1]] = [min(cvs), max(cvs)]
        result |= {name: experiments[name] | {"uncertain_start": names} for name in members}
        unsorted = (
            n for n in members if min(experiments[n].get("sorted", {}).values(), default=1) == 1
        )
        if (read_in := next(unsorted, None)) is None:
            read_in = f"{members[0]}, before sorting"
            result[read_in] = {"initial": first["initial"], "uncertain_start": names}
        points += [
            Point(read_in, key, 0.0, tuple(own.values()), 1.0, tuple(own))
            for key, own in readings.items()
        ]
    return result, bounds, points
