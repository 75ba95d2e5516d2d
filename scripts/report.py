from mct1evo.display.marker import renaming
from mct1evo.report.page import answer, made, render
from mct1evo.scripting import Inputs, write_text

inputs, renamed = Inputs(snakemake), renaming(**snakemake.params.marker)
sections = [made(part, inputs.call, inputs.path, renamed) for part in snakemake.params.sections]
page = render(sections, marker=snakemake.params.marker["marker"], **snakemake.params.about)
write_text(page, snakemake.output.page)
write_text(f"{answer(sections)}\n", snakemake.output.answer)
