from mct1evo.inference.objective import Objective
from mct1evo.inference.profiles import profile_all, to_dataset
from mct1evo.scripting import save
from mct1evo.store import load

fit, params = load(snakemake.input.fit), snakemake.params
objective = Objective.from_dataset(fit)
profiles = profile_all(objective, objective.optimum(fit), steps=params.steps, seed=params.seed)
save(to_dataset(profiles, objective.space, float(fit.R)), snakemake)
