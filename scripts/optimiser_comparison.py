from job import running

from mct1evo.analyses.optimiser_comparison.compute import progress
from mct1evo.inference.objective import Objective

with running() as job:
    objective = Objective.from_dataset(job.load(job.input[0]))
    job.save(progress(objective, job.params.methods, job.params.seed))
