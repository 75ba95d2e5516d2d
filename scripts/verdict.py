from mct1evo.analyses.populations.courses import objection
from mct1evo.inference.verdict import verdict
from mct1evo.scripting import load_by_name, save

posteriors = load_by_name(snakemake.input.posteriors)
changed = load_by_name(snakemake.input.robustness)
peaks = load_by_name(snakemake.input.populations).get("populations")
reason = objection(peaks, snakemake.params.experiments) if peaks else ""
save(verdict(posteriors, snakemake.params.obstacle, changed, reason), snakemake)
