rule robustness:
    input:
        "results/explanations/{posterior}.nc",
    output:
        "results/analysis/robustness/{posterior}.nc",
    log:
        "logs/robustness/{posterior}.log",
    priority: 2
    conda:
        CONDA_ENV
    resources:
        **request(settings.robustness.seconds, scope),
    params:
        options=settings.robustness.model_dump(exclude={"enabled"}),
        seed=settings.seed,
        code=code("robustness", solver={"name": "exact"}),
    script:
        "../../scripts/robustness.py"
