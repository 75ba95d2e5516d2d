from pathlib import Path

from job import running

from mct1evo.report.page import Listing, Picture, Section, render
from mct1evo.store import replacing

with running() as job:
    sections = []
    for part in job.params.sections:
        pictures = [
            Picture(f"{stem}.png", figure["caption"], Path(f"{stem}.png").read_bytes())
            for stem, figure in part["figures"].items()
        ]
        tables = [Listing(path, t["caption"], job.call(t)) for path, t in part["tables"].items()]
        texts = {text["name"]: list(job.call(text)) for text in part["texts"].values()}
        sections.append(Section(part["name"], part["title"], pictures, tables, **texts))
    with replacing(job.output[0]) as partial:
        partial.write_text(render(sections, **job.params.about), encoding="utf-8")
