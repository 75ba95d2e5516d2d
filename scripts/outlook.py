from job import running

from mct1evo.analyses.outlook.compute import outlook

with running() as job:
    job.save(outlook(job.load_by_name(job.input), job.params.days))
