rule outlook:
    input:
        **tracked("outlook", lambda w: scope.concluding()[w.data].values()),
    output:
        "results/analysis/outlook/{data}.nc",
    log:
        "logs/outlook/{data}.log",
    localrule: True
    params:
        days=settings.long_term.days,
        models=lambda w: list(scope.concluding()[w.data]),
        code=code("outlook", solver={"name": "exact"}),
    run:
        perform("outlook", input, output, params, wildcards, log)
