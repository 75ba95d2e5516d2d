from job import running

from mct1evo.paper.stakes import stakes

with running() as job:
    job.save(stakes(job.load_by_name(job.input), job.params.seed))
