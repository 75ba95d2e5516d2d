rule outlook:
    input:
        lambda w: [scope.results["posteriors"][w.data][name] for name in scope.models],
    output:
        "results/analysis/outlook/{data}.nc",
    log:
        "logs/outlook/{data}.log",
    localrule: True
    conda:
        CONDA_ENV
    params:
        days=settings.long_term.days,
        models=scope.models,
        code=code("outlook", solver={"name": "exact"}),
    script:
        "../../scripts/outlook.py"
