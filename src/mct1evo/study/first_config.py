"""The experiments, models and noise settings that a new study starts with."""

import re
from pathlib import Path

from mct1evo.data import bundle
from mct1evo.data.measurements import Measurements
from mct1evo.data.points import by_point
from mct1evo.data.yaml_file import read_mapping
from mct1evo.display.wording import listed
from mct1evo.model.errors import InputError
from mct1evo.model.quantities import PARAMETERS
from mct1evo.paper import published
from mct1evo.study.loading import load_config, overlaid
from mct1evo.study.marker_models import choose_marker_models
from mct1evo.study.plan import Plan
from mct1evo.study.study import Settings, Study

TEMPLATE = bundle.ROOT / bundle.CONFIG
# Where replicates give no sd: shares of the reading, and of the observable's highest.
RELATIVE_FLOOR, ABSOLUTE_FLOOR = 0.05, 0.01
# The paper's rates for cells that are all as fit as can be, whatever their marker.
STILL = {"growth": "gamma_G * U_G + gamma_L * U_L", "lactate_used": "eta_L * gamma_L * U_L"}
# The template's variants of the culture, each with the observable that it needs.
CULTURES = {"lagged_death": "cells", "further_nutrient": "cells", "lactate_harm": "lactate"}


def first_config(
    file: Path, measurements: Measurements, overlay: Settings, notes: list[str]
) -> Settings:
    """Our guesses, with the user's overlay on top. It is known to give a plan."""
    config = read_mapping(TEMPLATE)

    def study() -> Study:
        whole = load_config(
            TEMPLATE, dict.fromkeys(["experiments", "calibrations"]), config, overlay
        )
        return Study(whole, file, lambda: measurements)

    if not published.are_the_papers(measurements.readings):
        _drop_the_papers_experiments(config, measurements)
        if len(lines := study().cell_lines) > 1 and published.results()["cell_line"] not in lines:
            config["data"]["cell_line"] = lines[0]
        _choose_experiments(config, study(), notes)
        _cover_missing_sds(config, study(), notes)
        if not any(r.observable.startswith("mct1") and r.day > 0 for r in study().readings):
            _compare_cultures(config, study(), notes)
        elif not {"calibrations", "models"} & overlay.keys():  # or the user has chosen them
            choose_marker_models(config, study(), notes)
    plan = Plan(study())
    notes += [*plan.left_out, *plan.cautions]
    return overlaid(config, overlay)


def _drop_the_papers_experiments(config: Settings, measurements: Measurements) -> None:
    names, plain = list(measurements.experiments), next(iter(config["experiments"].values()))
    config["experiments"] = {name: dict(plain) for name in names}
    config["calibrations"] = {
        name: config["calibrations"][name] | {"experiments": names} for name in config["models"]
    }
    config["verdict"]["experiments"] = names
    for section in config.values():
        if isinstance(section, dict) and "calibrations" in section:
            section["calibrations"] = [n for n in section["calibrations"] if n in config["models"]]


def _choose_experiments(config: Settings, study: Study, notes: list[str]) -> None:
    """One with no start of its own branches off another, by a treatment that we cannot know."""
    fitted, faults = [], {}
    for name in filter(study.fitted_days, config["experiments"]):
        try:
            study.experiment(name)
            fitted.append(name)
        except InputError as error:
            faults[name] = error
    if faults and not fitted:
        raise next(iter(faults.values()))
    for name in faults:
        first = study.config.experiments[fitted[0]].follows or fitted[0]
        config["experiments"][name]["follows"] = first
        notes.append(
            f"{name!r} lacks day-0 values, so it is not fitted. Check its `follows`, declare what "
            "was done to it, and add it to the experiments of each calibration and of `verdict`."
        )
    if len(fitted) > 1:
        notes.append(
            f"The experiments {', '.join(map(repr, fitted))} are fitted together, as cells "
            "that follow the same rules. If one had a drug or other cells, declare that as an "
            "event, or take it out of each calibration's experiments and the verdict's."
        )
    for calibration in config["calibrations"].values():
        calibration["experiments"] = fitted or calibration["experiments"]
    config["verdict"]["experiments"] = fitted or None


def _compare_cultures(config: Settings, study: Study, notes: list[str]) -> None:
    """A marker that nobody measured would be bent to explain whatever the model lacks."""
    main, *rivals = config["models"]
    calibrations, variants = config["calibrations"], config["variants"]
    for name in rivals:
        calibrations[name]["enabled"] = False
    bounds, own = study.bounds(main), calibrations[main]
    own["fixed"] = {"y_L": bounds["y_L"][0], "y_H": bounds["y_H"][0]}
    own["free"] = [n for n in own["free"] if not (PARAMETERS[n].mechanism or n in own["fixed"])]
    own["variant"], variants["still"] = "still", {"rates": dict(STILL)}
    measured = {reading.observable for reading in study.readings}
    chosen = [name for name, needed in CULTURES.items() if needed in measured]
    for name in chosen:
        rates = variants[name]["rates"]
        for rate, still in STILL.items():
            rates[rate] = re.sub(rf"\b{rate}\b", still, rates.get(rate, rate))
        added = list((study.config.variant(name) or {})["parameters"])
        calibrations[name] = own | {"variant": name, "free": own["free"] + added}
    config["models"] = [main, *chosen]
    config["scenarios"]["enabled"] = False
    notes.append(
        f"Without MCT1 readings the mechanisms cannot be told apart, so {listed(rivals)} are "
        f"switched off, and the marker is held still. The evidence chooses among {main}, which has "
        f"the paper's culture, and its variants ({', '.join(chosen) or 'none'}). Once you have "
        "MCT1 readings, start a new study."
    )


def _cover_missing_sds(config: Settings, study: Study, notes: list[str]) -> None:
    points = by_point(reading for reading in study.readings if reading.day > 0)
    if all(len({reading.value for reading in group}) > 1 for group in points.values()):
        return
    floors = {}
    for name in dict.fromkeys(observable for _, observable, _ in points):
        values = [reading.value for reading in study.readings if reading.observable == name]
        if name in ("glucose", "lactate") or min(values) == 0:
            floors[name] = float(f"{ABSOLUTE_FLOOR * (max(values) or 1):.2g}")
    config["noise"] |= {"relative_floor": RELATIVE_FLOOR, "absolute_floor": floors}
    config["model_comparison"]["relative_floor"] = 2 * RELATIVE_FLOOR
    notes.append(
        f"Some points have one replicate, or identical ones, so `noise` makes each sd at least "
        f"{RELATIVE_FLOOR:.0%} of the reading. That is a guess; the posterior does not use it."
    )
