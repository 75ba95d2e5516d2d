from mct1evo.analyses.robustness.compute import robustness
from mct1evo.scripting import save
from mct1evo.store import load

result = robustness(
    load(snakemake.input.posterior), seed=snakemake.params.seed, **snakemake.params.options
)
save(result, snakemake)
