"""A simulated lab's readings, as the paper's models and the explanations get them."""

from collections.abc import Mapping, Sequence, Sized
from typing import Any

from mct1evo.analyses.trust.cells import Lab
from mct1evo.analyses.trust.kinds import KINDS
from mct1evo.data.points import Point
from mct1evo.inference.explanations import Explanation, explanations
from mct1evo.inference.likelihood import MARKER
from mct1evo.inference.seeding import generator
from mct1evo.model.problem import Problem

DAYS, PAPERS_DAYS = range(6), (0, 3, 4, 5)
CONTROL = {  # it is fed and split every day
    "medium_changes": [{"day": day, "glucose": 25.0, "lactate": 1.6} for day in DAYS[1:-1]],
    "events": [{"day": day, "keep_cells": 0.3} for day in DAYS[1:-1]],
}


def _labels(replicates: Sized) -> tuple[str, ...]:
    return tuple(str(number + 1) for number in range(len(replicates)))


def lab_problems(
    kind: str,
    number: int,
    models: Mapping[str, Any],
    known: Sequence[str],
    design: Mapping[str, Any] | None,
    seed: int,
) -> tuple[dict[str, Explanation], dict[str, Explanation]]:
    """`models` holds each one's bounds. The `known` parameters are fixed at the lab's true values.

    `design` is a further experiment with the same cells.
    """
    lab = Lab(kind, KINDS[kind].truth(number), generator(seed, f"lab {kind}", number))
    readings = lab.readings({}, DAYS, KINDS[kind].replicates)
    initial = {name: float(values[0].mean()) for name, values in readings.items()}
    experiments: dict[str, Any] = {"culture": {"initial": initial}}
    runs = {"culture": (DAYS, readings)}
    if kind == "fed_control":
        experiments["control"] = {"initial": initial, **CONTROL}
        runs["control"] = DAYS, lab.readings(CONTROL, DAYS, KINDS[kind].replicates)
    if design:
        own, days = design["experiment"], design["days"]
        medium = {n: v for n, v in own["initial"].items() if v != design["base"]["initial"][n]}
        experiments["design"] = own | {"initial": initial | medium}
        further = lab.readings(own | {"initial": medium}, days, design["replicates"])
        runs["design"] = days, {name: further[name] for name in design["measure"]}
    points = [
        Point(experiment, name, float(day), tuple(replicates.tolist()), 1.0, _labels(replicates))
        for experiment, (days, read) in runs.items()
        for name, values in read.items()
        for day, replicates in zip(days, values, strict=True)
        if day > 0 and (kind != "four_days" or name not in MARKER or day in PAPERS_DAYS)
    ]
    problems = {
        name: Problem(
            bounds={key: ends for key, ends in bounds.items() if key not in known},
            fixed={key: lab.p[key] for key in known},
            experiments=experiments,
        )
        for name, bounds in models.items()
    }
    first = {
        name: dict(zip(_labels(readings[name][0]), readings[name][0].tolist(), strict=True))
        for name in MARKER
    }
    day_0 = dict.fromkeys(experiments, first)
    narrow = {name: Explanation(problem, points) for name, problem in problems.items()}
    return narrow, explanations(problems, points, day_0)
