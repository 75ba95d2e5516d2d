from job import running

from mct1evo.analyses.diagnostics.compute import diagnose

with running() as job:
    job.save(diagnose(job.load_by_name(job.input.fits)))
