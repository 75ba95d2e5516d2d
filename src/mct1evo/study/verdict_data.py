"""The explanations of a study's measurements, or why there are none."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import Any

from mct1evo.data.points import Point, unweighted_points
from mct1evo.display.wording import listed
from mct1evo.inference.explanations import Explanation, explanations, why_none
from mct1evo.model.errors import InputError
from mct1evo.model.problem import Problem
from mct1evo.study.cautions import undeclared_feeds
from mct1evo.study.study import Study

MARKER = ("mct1", "mct1_variance")


def rival_models(study: Study) -> list[str]:
    """Those of `models` that can be sampled."""
    config = study.config
    return [
        name
        for name in config.models
        if config.calibrations[name].enabled
        and not (study.lacking(name) or config.model(name).variant.beyond_gaussian)
    ]


def verdict_experiments(study: Study) -> list[str]:
    """Return those of `verdict.experiments` that have readings; failing that, those of `models`."""
    config: Any = study.config
    named = [name for name in config.verdict.experiments or () if name in config.experiments]
    with_readings = [name for name in named if study.fitted_days(name)]
    return with_readings or config.calibrations[config.models[0]].experiments


def unused(study: Study) -> Iterator[str]:
    """Yield a note on what the verdict could use, or was told to use, and does not."""
    config: Any = study.config
    used = verdict_experiments(study)
    if lacking := [name for name in config.verdict.experiments or () if name not in used]:
        yield f"The verdict leaves out {listed(map(repr, lacking))}: no readings after day 0."
    marked = dict.fromkeys(e for e, observable, day in study.means if observable in MARKER and day)
    if others := [name for name in marked if name not in used]:
        yield (
            f"The verdict does not use {listed(map(repr, others))}. verdict.experiments says which "
            "experiments it is fitted to."
        )


def why_no_verdict(study: Study) -> str:
    """Whatever the sampling would find; empty if there can be one."""
    if not (models := rival_models(study)):
        return "the config has no rival models to compare"
    experiments = verdict_experiments(study)
    if not any(e in experiments and o in MARKER and day > 0 for e, o, day in study.means):
        return "MCT1 was not measured after day 0. Measure its mean and its variance over time"
    if any(feed for name in experiments for feed in undeclared_feeds(study, name)):
        return "glucose rises where no feed is declared, and no model can follow that"
    if len(models) < 2:
        return "the config has no two rival models to compare"
    return why_none({name: _problem(study, name) for name in models})


def _problem(study: Study, model: str) -> Problem:
    """Return a model's problem on the verdict's experiments, with the factors of their events."""
    config, problem, names = study.config, study.problem(model), verdict_experiments(study)
    bounds, fixed = dict(problem.bounds), dict(problem.fixed)
    for factor in (name for name in config.factors(names) if name not in problem.parameters):
        # As the first calibration that has it does.
        entries = (e for e in config.calibrations.values() if factor in (*e.free, *e.fixed))
        if (entry := next(entries, None)) and factor in entry.fixed:
            fixed[factor] = entry.fixed[factor]
        elif ends := (config.bounds | (entry.bounds if entry else {})).get(factor):
            bounds[factor] = list(ends)
        else:
            raise InputError(
                f"config: verdict.experiments: an event's factor {factor!r} needs `bounds`"
            )
    experiments = {name: study.experiment(name) for name in names}
    return replace(problem, bounds=bounds, fixed=fixed, experiments=experiments)


def explanations_of(
    study: Study, estimates: Sequence[Point] = (), without: Sequence[float] = ()
) -> dict[str, Explanation]:
    """With `estimates` of later variances, the assumed one of day 0 counts as one of them.

    The marker's readings of the days in `without` are left out.
    """
    problems = {name: _problem(study, name) for name in rival_models(study)}
    experiments = next(iter(problems.values())).experiments
    estimates = [point for point in estimates if point.experiment in experiments]
    day_0 = {}
    for name, own in experiments.items():
        known = {key: values for key in MARKER if (values := study.start_readings(name, key))}
        assumed = (
            {"mct1_variance": {"estimate": own["initial"]["mct1_variance"]}} if estimates else {}
        )
        day_0[name] = dict(sorted((assumed | known).items()))
    points = unweighted_points(study.readings, list(experiments))
    points = [p for p in points if not (p.observable in MARKER and p.day in without)]
    return explanations(problems, [*points, *estimates], day_0)
