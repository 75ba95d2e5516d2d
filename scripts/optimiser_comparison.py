from mct1evo.analyses.optimiser_comparison.compute import progress
from mct1evo.inference.objective import Objective
from mct1evo.scripting import save
from mct1evo.store import load

objective = Objective.from_dataset(load(snakemake.input.fit))
save(progress(objective, snakemake.params.methods, snakemake.params.seed), snakemake)
