from mct1evo.analyses.designs.compute import assess
from mct1evo.scripting import load_by_name, save
from mct1evo.store import load

options = {name: snakemake.params[name] for name in ("trials", "unmeasured_noise", "seed")}
result = assess(
    load_by_name(snakemake.input.posteriors),
    load(snakemake.input.verdict),
    snakemake.params.protocols,
    **options,
)
save(result, snakemake)
