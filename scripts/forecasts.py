from job import running

from mct1evo.analyses.designs.forecast import forecast

with running() as job:
    job.save(forecast(job.load_by_name(job.input.posteriors), job.params.protocols))
