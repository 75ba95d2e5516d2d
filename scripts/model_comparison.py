from job import running

from mct1evo.analyses.model_comparison.compute import compare

with running() as job:
    fits = {noise: job.load_by_name(paths) for noise, paths in job.input.items()}
    job.save(compare(fits).assign_attrs(relative_floor=job.params.relative_floor))
