from mct1evo.analyses.designs.forecast import forecast
from mct1evo.scripting import load_by_name, save

save(forecast(load_by_name(snakemake.input.posteriors), snakemake.params.protocols), snakemake)
