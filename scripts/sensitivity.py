from mct1evo.analyses.sensitivity.compute import sensitivity
from mct1evo.inference.objective import Objective
from mct1evo.scripting import save
from mct1evo.store import load

fit = load(snakemake.input.fit)
posterior = load(snakemake.input.posterior) if snakemake.input.posterior else None
objective = Objective.from_dataset(fit)
options = {name: snakemake.params[name] for name in ("samples", "spread", "seed")}
save(sensitivity(objective, objective.optimum(fit), posterior, **options), snakemake)
