from job import running

from mct1evo.analyses.coverage.compute import intervals_of_one
from mct1evo.inference.objective import Objective
from mct1evo.model.labels import parameters_of

with running() as job:
    fit = job.load(job.input[0])
    truth = parameters_of(fit) | (job.params.truth or {})
    which = int(job.wildcards.replicates), int(job.wildcards.number)
    job.save(intervals_of_one(Objective.from_dataset(fit), truth, *which, **job.params.options))
