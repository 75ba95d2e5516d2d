import pytest
import yaml

from mct1evo.data import bundle
from mct1evo.data.yaml_file import read_mapping
from mct1evo.model.errors import InputError
from mct1evo.study.loading import load_config
from mct1evo.study.schema import WholeConfig

CONFIG = bundle.ROOT / bundle.CONFIG
# And scale_bounds, which is on in new studies and off in one that lacks the key.
WITHOUT_DEFAULTS = (
    "experiments",
    "bounds",
    "calibrations",
    "parameters",
    "variants",
    "scale_bounds",
)


def test_the_yaml_shows_every_setting_at_its_default():
    written = read_mapping(CONFIG)
    defaults = WholeConfig.model_validate({key: written[key] for key in WITHOUT_DEFAULTS})
    # Absent, it means those of `models`, as it did before there was such a key.
    assert load_config(CONFIG, {"verdict": {"experiments": None}}) == defaults
    for key, value in defaults.model_dump(exclude={*WITHOUT_DEFAULTS}).items():
        assert not isinstance(value, dict) or set(written[key]) == set(value), key
    assert set(written) == set(WholeConfig.model_fields)


@pytest.mark.parametrize(
    ("overlay", "message"),
    [
        ("sead: 1", "sead: unknown key (did you mean seed?)"),
        ("bootstrap: {refit: 1}", "bootstrap.refit: unknown key (did you mean refits?)"),
        ("bootstrap: {refits: -5}", "bootstrap.refits: should be greater than or equal to 2"),
        (
            "bootstrap: {refits: 10000000}",
            "bootstrap.refits: should be less than or equal to 20000",
        ),
        ("bootstrap: {calibrations: [ful]}", "bootstrap.calibrations: 'ful' is not under"),
        ("bootstrap: 3", "bootstrap: should hold lines"),
        ("bounds: {d: [1e-5, 1e-8]}", "bounds.d: the lower bound 1e-05 must be below"),
        ("bounds: {delta: [0, 1]}", "bounds.delta: unknown parameter"),
        ("bounds: {m: [0, 1]}", "bounds.m: m must be above 0"),
        ("bounds: {m: null}", "calibrations.full.free: 'm' is not under `bounds`"),
        ("bounds: {y_L: [0, 50000]}", "calibrations.full: y_H must be above y_L"),
        ("calibrations: {full: {bounds: {c: [3, 2]}}}", "calibrations.full.bounds.c: the lower"),
        ("calibrations: {full: {fixed: {c: -1}}}", "calibrations.full.fixed.c: c must be above"),
        ("calibrations: {full: {free: [m]}}", "calibrations.full: no value for the required"),
        ("calibrations: {full: {experiments: [x]}}", "calibrations.full.experiments: 'x' is not"),
        ("calibrations: {../up: {experiments: [rescue], free: [m]}}", "../up: it names files"),
        ("models: [full, rescue]", "models: rival models must be fitted to the same"),
        ("experiments: {rescue: {follows: rescue}}", "experiments.rescue.follows: name an"),
        (
            "experiments: {rescue: {medium_changes: [{day: 1}]}}",
            "medium_changes.0.glucose: is required",
        ),
        ("fitting: {solver: euler}", "fitting.solver: should be 'exact' or 'grid'"),
        ("grid: {dx: 1e-9}", "grid.dx = 1e-09 gives"),
        ("noise: {fixed: {cels: 1}}", "noise.fixed.cels: unknown observable"),
        ("seed: true", "seed: cannot be true or false"),
        ("scenarios: {sweeps: {y_L: [6e4]}}", "scenarios.sweeps.y_L: 60000: y_H must be above"),
        ("sensitivity: {samples: 100}", "sensitivity.samples: must be a power of two"),
    ],
)
def test_a_mistake_gets_one_line_that_names_the_key(overlay, message):
    with pytest.raises(InputError) as caught:
        load_config(CONFIG, yaml.safe_load(overlay))
    assert message in str(caught.value)
    assert "\n" not in str(caught.value)


def test_values_that_arrive_as_text():
    overlay = {
        "bootstrap": {"refits": "250"},
        "profiles": {"enabled": "false"},
        "data": {"sheet": "null"},
    }
    config = load_config(CONFIG, overlay)
    assert (config.bootstrap.refits, config.profiles.enabled, config.data.sheet) == (
        250,
        False,
        None,
    )
    assert config.bounds["d"] == (1e-8, 1e-5)


def test_an_overlay_fixes_a_parameter_and_removes_a_calibration():
    overlay = {"calibrations": {"full": {"fixed": {"m": 1}}, "rescue": None}}
    config = load_config(CONFIG, overlay, {"bootstrap": {"calibrations": ["full"]}})
    assert len(config.free_bounds("full")) == 14
    assert "rescue" not in config.calibrations


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("seed: 1\nseed: 2", "line 2: seed is given twice"),
        ("a: 1\n  b: 2", "line 2"),
        ("", "expected"),
    ],
)
def test_a_broken_file_names_its_line(tmp_path, text, message):
    (tmp_path / "config.yaml").write_text(text)
    with pytest.raises(InputError, match=message):
        load_config(tmp_path / "config.yaml")
