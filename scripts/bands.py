from job import running

from mct1evo.analyses.posterior.compute import bands

with running() as job:
    job.save(bands(job.load(job.input[0]), job.params.seed))
