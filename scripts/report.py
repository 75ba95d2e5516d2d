from mct1evo.display.marker import renaming
from mct1evo.report.page import SENTENCES, Listing, Picture, Section, answer, render
from mct1evo.scripting import Inputs, write_text

inputs = Inputs(snakemake)
sections, renamed = [], renaming(**snakemake.params.marker)
for part in snakemake.params.sections:
    pictures = [
        Picture(
            figure["name"],
            f"{stem}.png",
            renamed(figure["caption"]),
            inputs.path(f"{stem}.png").read_bytes(),
        )
        for stem, figure in part["figures"].items()
    ]
    tables = [
        Listing(path, renamed(t["caption"]), inputs.call(t)) for path, t in part["tables"].items()
    ]
    texts = {text["name"]: list(inputs.call(text)) for text in part["texts"].values()}
    texts |= {place: [*map(renamed, texts[place])] for place in texts if place in SENTENCES}
    sections.append(Section(part["name"], renamed(part["title"]), pictures, tables, **texts))
page = render(sections, marker=snakemake.params.marker["marker"], **snakemake.params.about)
write_text(page, snakemake.output.page)
write_text(f"{answer(sections)}\n", snakemake.output.answer)
