import warnings

from job import running

from mct1evo.analyses.diagnostics.compute import diagnose

with running() as job:
    result = diagnose(job.load_by_name(job.input.fits), job.params.noise, job.params.seed)
    for name, reason in zip(result.calibration.values, result.reason.values, strict=True):
        if reason:
            warnings.warn(f"{name}: {reason}", stacklevel=1)
    job.save(result)
