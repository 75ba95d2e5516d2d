"""The schema under workflow/schemas, as Snakemake's own `validate` uses it."""

from copy import deepcopy

import pytest
import yaml
from snakemake.exceptions import WorkflowError
from snakemake.utils import update_config, validate

from mct1evo.data import bundle
from mct1evo.model.errors import InputError
from mct1evo.study.json_schema import PATH, schema_text
from mct1evo.study.loading import load_config

SHIPPED = bundle.ROOT / "config/config.yaml"
CONFIGS = [*bundle.ROOT.glob("config/*.yaml"), *bundle.ROOT.glob("tests/stored/*/config/*.yaml")]


def check(config_text, overlay_text="{}"):
    config = yaml.safe_load(config_text)
    update_config(config, yaml.safe_load(overlay_text))
    before = deepcopy(config)
    validate(config, str(PATH))
    assert config == before


def test_it_is_current():
    assert PATH.read_text("utf-8") == schema_text(), "run `make schema`"


@pytest.mark.parametrize("path", sorted(CONFIGS), ids=lambda p: str(p.relative_to(bundle.ROOT)))
def test_shipped_and_stored_configs_are_valid(path):
    check((path.parent / "config.yaml").read_text("utf-8"), path.read_text("utf-8"))


@pytest.mark.parametrize(
    "overlay",
    [
        "{grid: {dt: 2e-6}, bootstrap: {refits: '250'}}",
        "{calibrations: {full: {fixed: null, bounds: {d: null}}}, variants: {lactate_harm: null}}",
        "{data: {start: 2024-05-01, sheet: 2024, cytometry: null, tables: null}}",
        "{experiments: {rescue: {sorted: {top: null}, events: [{day: 1, keep_cells: 0.5}]}}}",
    ],
)
def test_it_accepts_what_the_study_accepts(overlay):
    load_config(SHIPPED, yaml.safe_load(overlay))
    check(SHIPPED.read_text("utf-8"), overlay)


@pytest.mark.parametrize(
    "overlay",
    [
        "{bootstrap: {refit: 5}}",
        "{bootstrap: {refits: 1}}",
        "{grid: {dt: small}}",
        "{fitting: {solver: euler}}",
        "{bounds: {d: [1]}}",
        "{calibrations: {own: {free: [d]}}}",
        "{plots: null}",
    ],
)
def test_it_refuses_what_the_study_refuses(overlay):
    with pytest.raises(InputError):
        load_config(SHIPPED, yaml.safe_load(overlay))
    with pytest.raises(WorkflowError):
        check(SHIPPED.read_text("utf-8"), overlay)
