from job import running

from mct1evo.analyses.robustness.compute import robustness

with running() as job:
    job.save(robustness(job.load(job.input[0]), seed=job.params.seed, **job.params.options))
