from job import running

from mct1evo.analyses.sensitivity.compute import sensitivity
from mct1evo.inference.objective import Objective

with running() as job:
    fit = job.load(job.input[0])
    objective = Objective.from_dataset(fit)
    options = {name: job.params[name] for name in ("samples", "spread", "seed")}
    job.save(sensitivity(objective, objective.optimum(fit), **options))
