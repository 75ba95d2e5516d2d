import warnings

from mct1evo.analyses.diagnostics.compute import diagnose
from mct1evo.scripting import load_by_name, save

result = diagnose(load_by_name(snakemake.input.fits), snakemake.params.noise, snakemake.params.seed)
for name, reason in zip(result.calibration.values, result.reason.values, strict=True):
    if reason and snakemake.params.warn:
        warnings.warn(f"{name}: {reason}", stacklevel=1)
save(result, snakemake)
