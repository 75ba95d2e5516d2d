rule diagnose:
    input:
        fits=scope.fits.values(),
    output:
        "results/analysis/diagnostics.nc",
    log:
        "logs/diagnose.log",
    localrule: True
    conda:
        CONDA_ENV
    params:
        seed=settings.seed,
        code=code("diagnostics", solver=scope.solver_of(*scope.fits)),
    script:
        "../../scripts/diagnostics.py"
