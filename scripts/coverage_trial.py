from mct1evo.analyses.coverage.compute import intervals_of_one
from mct1evo.inference.objective import Objective
from mct1evo.model.labels import parameters_of
from mct1evo.scripting import save
from mct1evo.store import load

fit = load(snakemake.input.fit)
truth = parameters_of(fit) | (snakemake.params.truth or {})
which = int(snakemake.wildcards.replicates), int(snakemake.wildcards.number)
result = intervals_of_one(Objective.from_dataset(fit), truth, *which, **snakemake.params.options)
save(result, snakemake)
