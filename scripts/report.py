from pathlib import Path

from job import Job, run

from mct1evo.report.page import Picture, render
from mct1evo.store import replacing


def main(job: Job) -> None:
    params = job.params
    pictures = [
        Picture(Path(stem).parent.name, Path(stem).name, plot, Path(f"{stem}.png").read_bytes())
        for stem, plot in params.figures.items()
    ]
    page = render(
        job.load(params.results),
        table_names=[Path(path).stem for path in job.input.tables],
        pictures=pictures,
        cell_line=params.cell_line,
        left_out=params.left_out,
        config=params.config,
    )
    with replacing(job.output[0]) as partial:
        partial.write_text(page, encoding="utf-8")


run(main)
