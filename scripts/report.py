from job import running

from mct1evo.display.marker import renaming
from mct1evo.report.page import SENTENCES, Listing, Picture, Section, answer, render
from mct1evo.store import replacing

with running() as job:
    sections, renamed = [], renaming(**job.params.marker)
    for part in job.params.sections:
        pictures = [
            Picture(
                figure["name"],
                f"{stem}.png",
                renamed(figure["caption"]),
                job.path(f"{stem}.png").read_bytes(),
            )
            for stem, figure in part["figures"].items()
        ]
        tables = [
            Listing(path, renamed(t["caption"]), job.call(t)) for path, t in part["tables"].items()
        ]
        texts = {text["name"]: list(job.call(text)) for text in part["texts"].values()}
        texts |= {place: [*map(renamed, texts[place])] for place in texts if place in SENTENCES}
        sections.append(Section(part["name"], renamed(part["title"]), pictures, tables, **texts))
    page = render(sections, marker=job.params.marker["marker"], **job.params.about)
    written = {"page": page, "answer": f"{answer(sections)}\n"}
    for name, text in written.items():
        with replacing(job.path(job.output[name])) as partial:
            partial.write_text(text, encoding="utf-8")
