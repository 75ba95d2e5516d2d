from mct1evo.analyses.designs.compute import assess
from mct1evo.scripting import load_by_name, save

options = {name: snakemake.params[name] for name in ("trials", "unmeasured_noise", "seed")}
result = assess(load_by_name(snakemake.input.posteriors), snakemake.params.protocols, **options)
save(result, snakemake)
