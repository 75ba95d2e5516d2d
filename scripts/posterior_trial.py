from mct1evo.analyses.coverage.compute_posterior import posterior_trial
from mct1evo.inference.objective import Objective
from mct1evo.inference.posterior import Posterior
from mct1evo.model.labels import parameters_of
from mct1evo.scripting import save
from mct1evo.store import load

fit = load(snakemake.input.fit)
objective = Objective.from_dataset(fit)
given = parameters_of(fit) | (snakemake.params.truth or {})
truth = None if snakemake.wildcards.origin == "prior" else given
real = Posterior(objective.problem, objective.points)
result = posterior_trial(real, truth, int(snakemake.wildcards.number), **snakemake.params.options)
save(result, snakemake)
