"""The marker's name in a report's tables and in a job's warnings."""

import dataclasses

import pandas as pd

from mct1evo.display.marker import renaming
from mct1evo.display.tables import with_texts
from mct1evo.running.task import Named, Snakemake, Task


def test_a_table_takes_the_name_and_keeps_its_numbers():
    table = pd.DataFrame({"change": ["no MCT1 on day 3", "MCT1 off"], "day": [3, 4]})
    renamed = with_texts(table, renaming("CD44", ["MCT1 off"]))
    assert renamed.to_dict("list") == {"change": ["no CD44 on day 3", "MCT1 off"], "day": [3, 4]}


def test_a_job_takes_the_name_but_not_into_a_path(capsys):
    unused = dict.fromkeys(field.name for field in dataclasses.fields(Task))
    snakemake = Snakemake(*[Named({})] * 4, {"naming": {"marker": "CD44", "kept": []}})
    task = Task(**unused | {"rule": "fit", "snakemake": snakemake})
    task._tell("warning", "mean MCT1 of lab/MCT1 and MCT1.csv")
    assert capsys.readouterr().err == "warning: fit: mean CD44 of lab/MCT1 and MCT1.csv\n"
