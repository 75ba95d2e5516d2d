from pathlib import Path

from mct1evo.display.tables import frame_text
from mct1evo.scripting import Inputs, write_text

inputs = Inputs(snakemake)
for path in snakemake.output:
    (call,) = (call for name, call in snakemake.params.calls.items() if Path(path).match(name))
    write_text(frame_text(inputs.call(call)), path)
