rule sensitivity:
    input:
        **tracked(
            "sensitivity",
            fit=f"results/fits/{scope.main}.nc",
            posterior=scope.results["posteriors"].get("measured", {}).get(scope.main, []),
        ),
    output:
        "results/analysis/sensitivity.nc",
    log:
        "logs/sensitivity.log",
    resources:
        **request("sensitivity", settings.sensitivity.seconds, scope),
    params:
        samples=settings.sensitivity.samples,
        spread=settings.sensitivity.spread,
        seed=settings.seed,
        code=lambda w: code("sensitivity", solver=scope.solver_of(scope.main)),
    run:
        perform("sensitivity", input, output, params, wildcards, log)
