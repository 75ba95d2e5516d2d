from pathlib import Path

from job import Job, run

from mct1evo.report import tables
from mct1evo.report.csv_text import csv_text
from mct1evo.store import replacing


def main(job: Job) -> None:
    results = job.load(job.params.results)
    for path in job.output:
        with replacing(path) as partial:
            partial.write_text(
                csv_text(getattr(tables, Path(path).stem)(results)), encoding="utf-8"
            )


run(main)
