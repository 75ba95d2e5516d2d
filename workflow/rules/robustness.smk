rule robustness:
    input:
        **tracked("robustness", "results/explanations/{posterior}.nc"),
    output:
        "results/analysis/robustness/{posterior}.nc",
    log:
        "logs/robustness/{posterior}.log",
    priority: 2
    resources:
        **request("robustness", settings.robustness.seconds, scope),
    params:
        options=settings.robustness.model_dump(exclude={"enabled"}),
        seed=settings.seed,
        code=code("robustness", solver={"name": "exact"}),
    run:
        perform("robustness", input, output, params, wildcards, log)
