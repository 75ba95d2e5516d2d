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
        code=code("diagnostics"),
    script:
        "../../scripts/diagnostics.py"
