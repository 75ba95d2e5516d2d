from job import running

from mct1evo.analyses.designs.compute import assess

with running() as job:
    options = {name: job.params[name] for name in ("trials", "unmeasured_noise", "seed")}
    job.save(assess(job.load_by_name(job.input.posteriors), job.params.protocols, **options))
