from mct1evo.inference.objective import Objective
from mct1evo.inference.refits import refit
from mct1evo.scripting import save
from mct1evo.store import load

fit, params = load(snakemake.input.fit), snakemake.params
objective = Objective.from_dataset(fit)
indices = range(int(snakemake.wildcards.first), int(snakemake.wildcards.last) + 1)
result = refit(objective, objective.optimum(fit), indices, seed=params.seed, method=params.method)
save(result, snakemake)
