rule diagnose:
    input:
        **tracked("diagnose", fits=settings.diagnostics.fits(scope).values()),
    output:
        "results/analysis/diagnostics.nc",
    log:
        "logs/diagnose.log",
    resources:
        **request("diagnose", settings.diagnostics.seconds, scope),
    params:
        noise=settings.noise.model_dump(),
        seed=settings.seed,
        code=code("diagnostics", solver=scope.solver_of(*scope.fits)),
    run:
        perform("diagnostics", input, output, params, wildcards, log)
