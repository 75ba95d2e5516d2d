from mct1evo.display.style import freeze_layout, house_style, with_marker
from mct1evo.scripting import Inputs
from mct1evo.store import replacing

with house_style(**snakemake.params.style):
    figure, marker = Inputs(snakemake).call(snakemake.params.call), snakemake.params.marker
    freeze_layout(with_marker(figure, **marker))
    for kind, metadata in (("png", None), ("pdf", {"CreationDate": None})):
        with replacing(snakemake.output[kind]) as partial:
            figure.savefig(partial, format=kind, metadata=metadata)
