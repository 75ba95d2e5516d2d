from importlib import import_module

from job import Job, run

from mct1evo.plots.style import freeze_layout, house_style
from mct1evo.store import replacing


def main(job: Job) -> None:
    with house_style(**job.params.style):
        for stem, entry in job.params.figures.items():
            module, function = entry["plot"].split(".")
            plot = getattr(import_module(f"mct1evo.plots.{module}"), function)
            figure = freeze_layout(plot(**job.load(entry["inputs"]), **entry["options"]))
            for kind, metadata in (("png", None), ("pdf", {"CreationDate": None})):
                with replacing(f"{stem}.{kind}") as partial:
                    figure.savefig(partial, format=kind, metadata=metadata)


run(main)
