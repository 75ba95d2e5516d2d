"""What the data and the config show, before any fit, of why its result would mislead."""

import json
from collections.abc import Iterator
from itertools import pairwise
from math import hypot, sqrt
from statistics import fmean, stdev
from typing import Any

from mct1evo.data.points import by_point, fitted_points
from mct1evo.display.wording import listed, number
from mct1evo.model.errors import InputError
from mct1evo.model.quantities import OBSERVABLES
from mct1evo.study.study import Study
from mct1evo.study.suspect_days import suspect_days

# The parameters that act on an observable directly. On the others they act only through it.
INFORMED_BY = {
    "cells": ("gamma_G", "gamma_L", "d"),
    "glucose": ("alpha_G", "kappa_G", "m", "G_star"),
    "lactate": ("alpha_L", "kappa_L", "eta_L", "c"),
    "mct1": ("beta", "lambda_L", "y_L", "y_H", "zeta", "lambda_G"),
}
ACTS_ONLY_WITH = {"zeta": "beta", "lambda_G": "G_star"}
# A rise of glucose counts if it is above all of these: in mM, as a share, and in standard errors.
LEAST_RISE, LEAST_SHARE, LEAST_ERRORS = 0.3, 0.1, 3


def undeclared_feeds(study: Study, experiment: str) -> Iterator[str]:
    """Cells make no glucose, so the model cannot follow a rise that the config does not explain."""
    groups = by_point(study.readings)
    series = {key[2]: groups[key] for key in groups if key[:2] == (experiment, "glucose")}
    levels = {day: _mean_and_error([r.value for r in rows]) for day, rows in series.items()}
    if (start := study.known_start(experiment, "glucose")) is not None:
        levels[0] = start, levels.get(0, (0, 0))[1]
    protocol = study.config.experiments[experiment]
    rises, events = {}, [event.plain() for event in protocol.events]
    for (first, (before, error)), (last, (after, other)) in pairwise(sorted(levels.items())):
        least = max(LEAST_RISE, LEAST_SHARE * before, LEAST_ERRORS * hypot(error, other))
        gain = after - before - sum(e.add.glucose for e in protocol.events if first <= e.day < last)
        if gain > least and not any(first <= c.day < last for c in protocol.medium_changes):
            rises[first, last] = before, after
            events.append({"day": first, "add": {"glucose": float(f"{gain:.3g}")}})
    if rises:
        spans = [
            f"from {number(low, 3)} to {number(high, 3)} mM between days {a:g} and {b:g}"
            for (a, b), (low, high) in rises.items()
        ]
        # The declared events too, since a list in an overlay replaces the config's.
        lines = "".join(f"\n      - {_flow(e)}" for e in sorted(events, key=lambda e: e["day"]))
        yield (
            f"In {experiment!r}, glucose rises {listed(spans)} with no medium change or feed "
            "declared that explains it. The model cannot follow that. If the medium was replaced, "
            "list that under the experiment's medium_changes. If it was fed, paste these lines "
            "into the config or an overlay, with the true days and amounts:\n"
            f"experiments:\n  {json.dumps(experiment, ensure_ascii=False)}:\n    events:{lines}"
        )


def _flow(value: Any) -> str:
    """As YAML on one line."""
    if isinstance(value, dict):
        return "{" + ", ".join(f"{key}: {_flow(part)}" for key, part in value.items()) + "}"
    return json.dumps(value) if isinstance(value, str) else f"{value:.10g}"


def _mean_and_error(values: list[float]) -> tuple[float, float]:
    return fmean(values), stdev(values) / sqrt(len(values)) if len(values) > 1 else 0.0


def uninformed(study: Study, calibration: str) -> Iterator[str]:
    entry, free = study.config.calibrations[calibration], study.config.free_bounds(calibration)
    fitted = {o for e, o, day in study.means if e in entry.experiments and day > 0}
    for observable, parameters in INFORMED_BY.items():
        names = [name for name in parameters if name in free]
        if names and not any(name.startswith(observable) for name in fitted):
            yield (
                f"No reading of {OBSERVABLES[observable].meaning} after day 0 informs "
                f"{listed(names)}. Any limits on them rest on the model's equations, and not "
                "on a measurement."
            )
    written = study.config.model(calibration).variant.written
    for name, partner in ACTS_ONLY_WITH.items():
        if (
            name in free
            and name not in written
            and partner not in free
            and not entry.fixed.get(partner)
        ):
            yield f"No reading informs {name} in {calibration}: it acts only with {partner}."


def assumed_starts(study: Study, experiment: str) -> Iterator[str]:
    for name, value in study.experiment(experiment)["initial"].items():
        if not name.startswith("mct1") and study.known_start(experiment, name) is None:
            quantity = OBSERVABLES[name]
            yield (
                f"There are no readings of {quantity.meaning}. It is assumed to start at "
                f"{number(value)} {quantity.unit}; set assumed_initial.{name} to your culture's."
            )


def cautions(study: Study, *calibrations: str) -> list[str]:
    """Each once. A calibration whose parameters are among an earlier one's adds none on them."""
    found = [*study.measurements.cautions, *(day.caution for day in suspect_days(study))]
    covered: list[tuple[set[str], set[str]]] = []
    for name in calibrations:
        experiments = study.config.calibrations[name].experiments
        for experiment in experiments:
            found += undeclared_feeds(study, experiment)
            if study.config.model(name).has_a_culture:
                found += assumed_starts(study, experiment)
        own = set(experiments), set(study.config.free_bounds(name))
        if not any(own[0] == fitted and own[1] <= free for fitted, free in covered):
            found += uninformed(study, name)
        covered.append(own)
    return list(dict.fromkeys(found))


def remarks(study: Study) -> Iterator[str]:
    """On a file alone, whatever is fitted. An experiment that cannot start is an error."""
    yield from (*study.measurements.notes, *study.measurements.cautions)
    for line in study.each_cell_line():
        yield from (day.caution for day in suspect_days(line))
        experiments = list(dict.fromkeys(reading.experiment for reading in line.readings))
        for name in experiments:
            line.experiment(name)
            yield from undeclared_feeds(line, name)
        try:
            fitted_points(line.readings, experiments, study.config.noise.model_dump())
        except InputError as error:  # the file is sound, and a setting would make it fit
            yield str(error)
