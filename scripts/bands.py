from mct1evo.analyses.posterior.compute import bands
from mct1evo.scripting import save
from mct1evo.store import load

save(bands(load(snakemake.input.posterior), snakemake.params.seed), snakemake)
