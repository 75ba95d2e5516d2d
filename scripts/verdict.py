from mct1evo.inference.verdict import verdict
from mct1evo.scripting import load_by_name, save

posteriors = load_by_name(snakemake.input.posteriors)
changed = load_by_name(snakemake.input.robustness)
save(verdict(posteriors, snakemake.params.obstacle, changed), snakemake)
