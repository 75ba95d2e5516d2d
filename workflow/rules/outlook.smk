rule outlook:
    input:
        lambda w: scope.concluding()[w.data].values(),
    output:
        "results/analysis/outlook/{data}.nc",
    log:
        "logs/outlook/{data}.log",
    localrule: True
    conda:
        CONDA_ENV
    params:
        days=settings.long_term.days,
        models=lambda w: list(scope.concluding()[w.data]),
        code=code("outlook", solver={"name": "exact"}),
    script:
        "../../scripts/outlook.py"
