import warnings

from mct1evo.inference.posterior import sample_posterior
from mct1evo.scripting import save
from mct1evo.store import load

params, first = snakemake.params, [load(path) for path in snakemake.input.runs]
result = sample_posterior(
    params.problem, params.points, seed=params.seed, first=first, **params.budget
)
if not result.converged:
    name = "{family}/{data_folder}{model}".format(**dict(snakemake.wildcards.items()))
    warnings.warn(f"{name} has not converged: {result.fault}", stacklevel=1)
save(result, snakemake)
