"""Events from the config to the results. All measurements here are simulated."""

import numpy as np
import pandas as pd
import pytest
import yaml

import mct1evo
from mct1evo.data import bundle
from mct1evo.inference.objective import Objective
from mct1evo.inference.profiles import profile_all
from mct1evo.model.errors import InputError
from mct1evo.model.events import marks_of
from mct1evo.model.experiments import Experiment
from mct1evo.paper import published
from mct1evo.study.cautions import undeclared_feeds
from mct1evo.study.study import Study

TRUTH = published.parameter_sets()["full"] | {"block": 0.35}
FREE = ["gamma_G", "gamma_L", "kappa_G", "lambda_L", "block"]
EVENTS = [
    {"day": 1, "add": {"lactate": 5}},
    {"day": 2, "keep_cells": 0.3, "scale": {"gamma_L": "block", "lambda_L": "block"}},
    {"day": 4, "scale": {}},
]
SETTINGS = {
    "experiments": {"treated": {"follows": "deprivation", "events": EVENTS}},
    "bounds": {"block": [0, 2]},
    "noise": {"relative_floor": 0.02, "absolute_floor": {"glucose": 0.05}},
    "calibrations": {
        "drug": {
            "experiments": ["deprivation", "treated"],
            "free": FREE,
            "fixed": {name: value for name, value in TRUTH.items() if name not in FREE},
            "starts": 4,
            "hops": 0,
        }
    },
}


def treated_table(noise=0.02):
    rng, parts = np.random.default_rng(0), []
    for name, days in {"deprivation": range(6), "treated": range(2, 6)}.items():
        run = mct1evo.simulate(TRUTH, experiment=name, days=days, settings=SETTINGS).to_dataframe()
        for replicate in (1, 2, 3):
            values = run * rng.normal(1, noise * (run.index.values[:, None] > 0), run.shape)
            labels = {"cell_line": "simulated", "experiment": name, "replicate": replicate}
            parts.append(values.reset_index().assign(**labels))
    return pd.concat(parts)


def test_a_free_factor_is_recovered_within_its_profile_interval(tmp_path):
    treated_table().to_csv(tmp_path / "simulated.csv", index=False)
    fit = mct1evo.fit("drug", data=tmp_path / "simulated.csv", settings=SETTINGS)
    assert float(fit.block) == pytest.approx(0.35, abs=0.02)
    objective = Objective.from_dataset(fit)
    profile = profile_all(objective, objective.optimum(fit), steps=4, seed=0)[-1]
    lower, upper = 2 * np.array(profile.limits)
    assert lower < 0.35 < upper < lower + 0.2
    again = mct1evo.simulate(fit, experiment="treated", settings=SETTINGS)
    last = (fit.experiment == "treated") & (fit.observable == "mct1") & (fit.day == 5)
    assert float(again.mct1[-1]) == pytest.approx(fit.predicted[last].item())


def test_the_lines_offered_for_an_undeclared_feed_keep_the_declared_events(tmp_path):
    table = treated_table()
    table.loc[(table.experiment == "treated") & (table.day == 4), "glucose"] = 8
    table.to_csv(tmp_path / "simulated.csv", index=False)
    too_little = [*EVENTS, {"day": 3.5, "add": {"glucose": 2}}]
    overlays = [SETTINGS, {"experiments": {"treated": {"events": too_little}}}]
    study = Study.open(bundle.ROOT, *overlays, data=tmp_path / "simulated.csv")
    (warning,) = undeclared_feeds(study, "treated")
    pasted = yaml.safe_load(warning.partition("\n")[2])
    offered = pasted["experiments"]["treated"]["events"]
    assert [event for event in offered if event not in too_little] == [
        {"day": 3, "add": {"glucose": 6}}
    ]
    assert len(offered) == len(too_little) + 1
    study = Study.open(bundle.ROOT, *overlays, pasted, data=tmp_path / "simulated.csv")
    assert list(undeclared_feeds(study, "treated")) == []


def test_a_set_without_the_factor_is_refused():
    with pytest.raises(InputError, match="full: no value for the required block, which an event"):
        mct1evo.simulate("full", experiment="treated", settings=SETTINGS)


def study_with(text):
    return Study.open(bundle.ROOT, SETTINGS, yaml.safe_load(text))


def treated(text):
    return f"experiments: {{treated: {{{text}}}}}"


@pytest.mark.parametrize(
    ("overlay", "message"),
    [
        (treated("events: [{day: 1}]"), "events.0: it needs add, keep_cells or scale"),
        (treated("events: [{day: 1, scale: null}]"), "events.0: it needs add"),
        (treated("events: [{day: -1, scale: {}}]"), "events.0.day: should be greater"),
        (treated("events: [{day: 1, keep_cell: 1}]"), "unknown key (did you mean keep_cells?)"),
        (treated("events: [{day: 1, keep_cells: 30}]"), "keep_cells: should be less than"),
        (treated("events: [{day: 1, add: {glucos: 1}}]"), "add.glucos: unknown key (did you"),
        (treated("events: [{day: 1, add: {glucose: -1}}]"), "add.glucose: should be greater"),
        (treated("events: [{day: 1, scale: {gama_L: 1}}]"), "(did you mean gamma_L?)"),
        (treated("events: [{day: 1, scale: {y_H: 2}}]"), "y_H cannot be scaled"),
        (treated("events: [{day: 1, scale: {m: 0}}]"), "the factor of m must be above 0"),
        (treated("events: [{day: 1, scale: {G_star: .inf}}]"), "must be a finite number"),
        (treated("events: [{day: 1, scale: {d: [1]}}]"), "must be a finite number"),
        (treated("events: [{day: 1, scale: {d: a b}}]"), "neither a number nor a name"),
        (treated("events: [{day: 1, scale: {d: R}}]"), "'R' means something else"),
        (treated("events: [{day: 1, scale: {d: beta}}]"), "'beta' means something else"),
        (treated("events: [{day: 1, scale: {}}, {day: 1, scale: {d: 2}}]"), "day 1 has two scales"),
        (treated("events: [{day: 1, scale: {d: blok}}]"), "bounds.block: unknown parameter"),
        (treated("events: [{day: 1, scale: {c: block}}]"), "block, which scales c, must be above"),
        (treated("sorted: {top: 20}"), "sorted.top: should be less than or equal to 1"),
        (treated("sorted: {top: 0.2, bottom: 0.2}"), "give one of top, middle and bottom"),
        (treated("sorted: {high: 0.2}"), "should be 'top', 'middle' or 'bottom'"),
        ("calibrations: {drug: {experiments: [rescue]}}", "none of its experiments uses 'block'"),
        ("calibrations: {rescue: {experiments: [treated]}}", "uses the factor 'block': list it"),
        ("bounds: {block: null}", "calibrations.drug.free: 'block' is not under `bounds`"),
        ("experiments: {deprivation: {sorted: {top: 0.2}}}", "'deprivation' has day-0 readings"),
    ],
)
def test_a_mistake_is_refused_in_one_line(overlay, message):
    with pytest.raises(InputError) as caught:
        study_with(overlay).experiment("treated")
    assert message in str(caught.value)
    assert "\n" not in str(caught.value)


def test_a_factor_that_yaml_reads_as_text_is_a_number():
    study = study_with("experiments: {rescue: {events: [{day: 1, scale: {d: 1e-2}}]}}")
    assert study.experiment("rescue")["events"] == [{"day": 1, "scale": {"d": 0.01}}]


def test_a_follower_takes_the_sorting_but_not_the_events():
    first = "{sorted: {top: 0.2}, initial: {mct1: 2e4}, events: [{day: 1, keep_cells: 0.5}]}"
    follower = study_with(f"experiments: {{deprivation: {first}}}").experiment("rescue")
    assert follower["sorted"] == {"top": 0.2}
    assert "events" not in follower


def test_the_marks_of_a_figure(study):
    steps = Experiment(**study.experiment("rescue"), events=EVENTS).steps
    assert marks_of(steps) == [
        (1, "feed"),
        (2, "passage"),
        (2, "parameters scaled"),
        (3, "new medium"),
        (4, "scaling ends"),
    ]
