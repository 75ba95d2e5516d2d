from mct1evo.analyses.designs.forecast import forecast
from mct1evo.scripting import load_by_name, save
from mct1evo.store import load

save(
    forecast(
        load_by_name(snakemake.input.posteriors),
        load(snakemake.input.verdict),
        snakemake.params.protocols,
    ),
    snakemake,
)
