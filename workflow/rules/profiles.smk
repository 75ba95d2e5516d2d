rule profile:
    input:
        "results/fits/{calibration}.nc",
    output:
        "results/analysis/profiles/{calibration}.nc",
    log:
        "logs/profile/{calibration}.log",
    priority: 1
    conda:
        CONDA_ENV
    resources:
        **request(settings.profiles.seconds, scope),
    params:
        steps=settings.profiles.steps,
        seed=settings.seed,
        code=lambda w: code("profiles", solver=scope.solver_of(w.calibration)),
    script:
        "../../scripts/profiles.py"


use rule profile as floored_profile with:
    input:
        "results/analysis/floored_fits/{calibration}.nc",
    output:
        "results/analysis/floored_profiles/{calibration}.nc",
    log:
        "logs/floored_profile/{calibration}.log",
