from mct1evo.analyses.next_measurement.compute import Model, advise
from mct1evo.inference.objective import Objective
from mct1evo.scripting import load_by_name, save

models = {}
for name, fit in load_by_name(snakemake.input.fits).items():
    objective = Objective.from_dataset(fit)
    models[name] = Model(objective, objective.optimum(fit))
options = {name: snakemake.params[name] for name in ("relative_floor", "trials", "seed")}
save(advise(models, snakemake.params.experiments, snakemake.params.days, **options), snakemake)
