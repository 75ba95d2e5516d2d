from mct1evo.analyses.outlook.compute import outlook
from mct1evo.scripting import load_by_name, save

save(outlook(load_by_name(snakemake.input.posteriors), snakemake.params.days), snakemake)
