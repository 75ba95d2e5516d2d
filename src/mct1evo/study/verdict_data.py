"""The explanations of a study's measurements, or why there are none."""

from collections.abc import Sequence

from mct1evo.data.points import Point, unweighted_points
from mct1evo.inference.explanations import Explanation, explanations, why_none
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


def why_no_verdict(study: Study) -> str:
    """Whatever the sampling would find; empty if there can be one."""
    if not (models := rival_models(study)):
        return "the config has no rival models to compare"
    experiments = study.config.calibrations[models[0]].experiments
    if not any(e in experiments and o in MARKER and day > 0 for e, o, day in study.means):
        return "MCT1 was not measured after day 0. Measure its mean and its variance over time"
    if any(feed for name in experiments for feed in undeclared_feeds(study, name)):
        return "glucose rises where no feed is declared, and no model can follow that"
    if len(models) < 2:
        return "the config has no two rival models to compare"
    return why_none({name: study.problem(name) for name in models})


def explanations_of(study: Study, estimates: Sequence[Point] = ()) -> dict[str, Explanation]:
    """With `estimates` of later variances, the assumed one of day 0 counts as one of them."""
    problems = {name: study.problem(name) for name in rival_models(study)}
    experiments = next(iter(problems.values())).experiments
    day_0 = {}
    for name, own in experiments.items():
        known = {key: values for key in MARKER if (values := study.start_readings(name, key))}
        assumed = (
            {"mct1_variance": {"estimate": own["initial"]["mct1_variance"]}} if estimates else {}
        )
        day_0[name] = dict(sorted((assumed | known).items()))
    points = unweighted_points(study.readings, list(experiments))
    return explanations(problems, [*points, *estimates], day_0)
