from job import running

from mct1evo.analyses.next_measurement.compute import Model, advise
from mct1evo.inference.objective import Objective

with running() as job:
    models = {}
    for name, fit in job.load_by_name(job.input.fits).items():
        objective = Objective.from_dataset(fit)
        models[name] = Model(objective, objective.optimum(fit))
    options = {name: job.params[name] for name in ("relative_floor", "trials", "seed")}
    job.save(advise(models, job.params.experiments, job.params.days, **options))
