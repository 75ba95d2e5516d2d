"""Each file in the folder LAB_FILES, with NAME.yaml as its overlay, gives NAME.expected.csv."""

import csv
import os
from pathlib import Path

import pytest

from mct1evo.data.reader import read_measurements
from mct1evo.data.settings import Data
from mct1evo.data.yaml_file import read_mapping
from mct1evo.model.quantities import OBSERVABLES

FOLDER = Path(os.environ["LAB_FILES"])
OVERLAYS = sorted(FOLDER.glob("*.yaml"))


def test_there_are_cases():
    assert OVERLAYS


@pytest.mark.parametrize("overlay", OVERLAYS, ids=lambda path: path.stem)
def test_read_as_expected(overlay):
    settings = read_mapping(overlay)
    (file,) = (path for path in map(overlay.with_suffix, (".csv", ".xlsx")) if path.exists())
    options = Data(**settings["data"]).model_dump(exclude={"file", "cell_line"})
    found = read_measurements(file, **options, experiment=next(iter(settings["experiments"])))
    with overlay.with_suffix(".expected.csv").open(encoding="utf-8") as stream:
        expected = {
            (line, experiment, observable, float(day), replicate): float(value)
            for line, experiment, observable, day, replicate, value in [*csv.reader(stream)][1:]
        }
    read = {r[:5]: r.value for r in found.readings if r.observable in OBSERVABLES}
    assert read == pytest.approx(expected, rel=1e-9)
