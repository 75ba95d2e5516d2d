from job import running

from mct1evo.inference.objective import Objective
from mct1evo.inference.profiles import profile_all, to_dataset

with running() as job:
    fit, params = job.load(job.input[0]), job.params
    objective = Objective.from_dataset(fit)
    profiles = profile_all(objective, objective.optimum(fit), steps=params.steps, seed=params.seed)
    job.save(to_dataset(profiles, objective.space, float(fit.R)))
