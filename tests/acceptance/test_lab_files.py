"""Each file in the folder LAB_FILES, with NAME.yaml as its overlay, gives NAME.expected.csv."""

import csv
import os
from pathlib import Path

import pytest

import mct1evo
from mct1evo.data.yaml_file import read_mapping
from mct1evo.model.quantities import OBSERVABLES
from mct1evo.study.checking import checked

FOLDER = Path(os.environ["LAB_FILES"]).resolve()
OVERLAYS = sorted(FOLDER.glob("*.yaml"))

pytestmark = pytest.mark.filterwarnings("ignore")


def test_there_are_cases():
    assert OVERLAYS


def values_of(study):
    return {r[:5]: r.value for r in study.measurements.readings if r.observable in OBSERVABLES}


@pytest.mark.parametrize("overlay", OVERLAYS, ids=lambda path: path.stem)
def test_read_as_expected_by_check_and_by_a_new_study(overlay, tmp_path):
    settings = read_mapping(overlay)
    (file,) = (path for path in map(overlay.with_suffix, (".csv", ".xlsx")) if path.exists())
    with overlay.with_suffix(".expected.csv").open(encoding="utf-8") as stream:
        expected = {
            (line, experiment, observable, float(day), replicate): float(value)
            for line, experiment, observable, day, replicate, value in [*csv.reader(stream)][1:]
        }
    assert values_of(checked(tmp_path, settings, file)) == pytest.approx(expected, rel=1e-9)

    named = {"experiments": {experiment: {} for _, experiment, *_ in expected}}
    mct1evo.init(tmp_path, data=file, settings=settings | named)
    study = checked(tmp_path, {}, None)
    assert study.config.data.tables
    assert values_of(study) == pytest.approx(expected, rel=1e-9)
