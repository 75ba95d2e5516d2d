"""The models that a new study starts with, where the paper's could not follow its marker."""

import math

from mct1evo.model.quantities import PARAMETERS
from mct1evo.study.study import Settings, Study

CULTURE = ("cells", "glucose", "lactate")
FALL = 0.9  # a marker that ends below this share of its start has fallen
# The paper's parameters of the culture need values, though none acts on a marker alone.
IDLE = {
    name: 1 if declared.positive else 0
    for name, declared in PARAMETERS.items()
    if declared.off is None and name not in ("y_L", "y_H")
}
# Without a medium to change, these are all that a design can vary.
CANDIDATES = ("repeat", "sorted_high", "narrow_band")


def choose_marker_models(config: Settings, study: Study, notes: list[str]) -> None:
    """Edit `config`, whose calibrations are the paper's rivals, for a study with a marker."""
    if not any(reading.observable in CULTURE for reading in study.readings):
        _model_the_marker_alone(config, study, notes)
    elif _falls_when_starved(config, study):
        _allow_a_fall(config, notes)


def _model_the_marker_alone(config: Settings, study: Study, notes: list[str]) -> None:
    experiments = config["calibrations"][config["models"][0]]["experiments"]
    starts = [study.experiment(name)["initial"]["mct1"] for name in experiments]
    means = [mean for (_, observable, _), mean in study.means.items() if observable == "mct1"]
    # The low level lies below every start, and the high one above.
    ends = {"y_L": [0, 0.95 * min(starts)], "y_H": [1.05 * max(starts), 4 * max(*starts, *means)]}
    # A marker that spans decades needs a scale that is logarithmic all the way down.
    lowest = min(mean for mean in (*starts, *means) if mean > 0)
    ends["bend"] = [0, 1 + math.log(ends["y_H"][1] / lowest)]
    for name in config["models"]:
        own = config["calibrations"][name]
        free = ["y_L", "y_H", "bend", "select_low", "select_high"]
        free += ["beta"] if "beta" in own["free"] else []
        free += ["rise_rate", "fall_rate"] if "lambda_L" in own["free"] else []
        bounds = {key: [float(f"{end:.3g}") for end in pair] for key, pair in ends.items()}
        own |= {"variant": "marker_alone", "free": free, "fixed": dict(IDLE), "bounds": bounds}
    # These ask what the paper's medium does, or carry a few days' trend on for years.
    for section in ("scenarios", "long_term", "outlook", "next_measurement"):
        config[section]["enabled"] = False
    candidates = config["designs"]["candidates"]
    measured = {"measure": ["mct1", "mct1_variance"]}
    config["designs"]["candidates"] = {name: candidates[name] | measured for name in CANDIDATES}
    notes.append(
        "Only the marker was measured, so the models take the variant marker_alone, which has no "
        "culture."
    )


def _falls_when_starved(config: Settings, study: Study) -> bool:
    """Tell whether it does in the experiment that starts with the least glucose."""
    names = config["calibrations"][config["models"][0]]["experiments"]
    starts = {name: study.experiment(name)["initial"] for name in names}
    last = {e: mean for (e, o, day), mean in sorted(study.means.items()) if o == "mct1" and day}
    marked = [name for name in names if name in last]
    starved = min(marked, key=lambda name: starts[name]["glucose"], default=None)
    return starved is not None and last[starved] < FALL * starts[starved]["mct1"]


def _allow_a_fall(config: Settings, notes: list[str]) -> None:
    for name in config["models"]:
        own = config["calibrations"][name]
        added = ["reversal", *(["fall_rate"] if "lambda_L" in own["free"] else [])]
        own |= {"variant": "either_way", "free": [*own["free"], *added]}
    notes.append(
        "The marker falls, where the paper's starved cells can only raise it. So the models take "
        "the variant either_way, in which signalling and selection can lower it too."
    )
