from job import running

from mct1evo.display.style import freeze_layout, house_style, with_marker
from mct1evo.store import replacing

with running() as job, house_style(**job.params.style):
    figure, marker = job.call(job.params.call), job.params.marker
    freeze_layout(with_marker(figure, **marker))
    for kind, metadata in (("png", None), ("pdf", {"CreationDate": None})):
        with replacing(job.path(job.output[kind])) as partial:
            figure.savefig(partial, format=kind, metadata=metadata)
