from job import running

from mct1evo.inference.objective import Objective
from mct1evo.inference.refits import refit

with running() as job:
    fit, params = job.load(job.input[0]), job.params
    objective = Objective.from_dataset(fit)
    indices = range(int(job.wildcards.first), int(job.wildcards.last) + 1)
    job.save(
        refit(objective, objective.optimum(fit), indices, seed=params.seed, method=params.method)
    )
