from pathlib import Path

from job import running

from mct1evo.report.page import Listing, Picture, Section, answer, render
from mct1evo.store import replacing

with running() as job:
    sections = []
    for part in job.params.sections:
        pictures = [
            Picture(
                figure["name"], f"{stem}.png", figure["caption"], Path(f"{stem}.png").read_bytes()
            )
            for stem, figure in part["figures"].items()
        ]
        tables = [Listing(path, t["caption"], job.call(t)) for path, t in part["tables"].items()]
        texts = {text["name"]: list(job.call(text)) for text in part["texts"].values()}
        sections.append(Section(part["name"], part["title"], pictures, tables, **texts))
    written = {"page": render(sections, **job.params.about), "answer": f"{answer(sections)}\n"}
    for name, text in written.items():
        with replacing(job.output[name]) as partial:
            partial.write_text(text, encoding="utf-8")
