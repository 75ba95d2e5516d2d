from job import running

from mct1evo.display.tables import frame_text
from mct1evo.store import replacing

with running() as job:
    for path in job.output:
        with replacing(job.path(path)) as partial:
            partial.write_text(frame_text(job.call(job.params.calls[path])), encoding="utf-8")
