from mct1evo.analyses.model_comparison.compute import compare
from mct1evo.scripting import load_by_name, save

fits = {noise: load_by_name(snakemake.input[noise]) for noise in ("replicate", "floored")}
save(compare(fits).assign_attrs(relative_floor=snakemake.params.relative_floor), snakemake)
