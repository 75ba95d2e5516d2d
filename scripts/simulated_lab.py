from mct1evo.analyses.trust.compute import simulated_lab
from mct1evo.scripting import save

result = simulated_lab(
    snakemake.wildcards.kind, int(snakemake.wildcards.number), **snakemake.params.options
)
save(result, snakemake)
