from job import running

from mct1evo.analyses.trust.compute import simulated_lab

with running() as job:
    job.save(simulated_lab(job.wildcards.kind, int(job.wildcards.number), **job.params.options))
