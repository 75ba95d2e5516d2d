rule diagnose:
    input:
        fits=settings.diagnostics.fits(scope).values(),
    output:
        "results/analysis/diagnostics.nc",
    log:
        "logs/diagnose.log",
    conda:
        CONDA_ENV
    resources:
        **request(settings.diagnostics.seconds, scope),
    params:
        noise=settings.noise.model_dump(),
        seed=settings.seed,
        code=code("diagnostics", solver=scope.solver_of(*scope.fits)),
    script:
        "../../scripts/diagnostics.py"
