rule designs:
    input:
        **tracked(
            "designs", posteriors=lambda w: settings.designs.posteriors(scope)[w.data].values()
        ),
    output:
        "results/analysis/designs/{data}.nc",
    log:
        "logs/designs/{data}.log",
    resources:
        **request("designs", settings.designs.seconds, scope),
    params:
        protocols=lambda w: settings.designs.protocols(scope),
        trials=settings.designs.trials,
        unmeasured_noise=settings.designs.unmeasured_noise.model_dump(),
        seed=settings.seed,
        code=code("designs"),
    run:
        perform("designs", input, output, params, wildcards, log)


rule forecasts:
    input:
        **tracked(
            "forecasts", posteriors=lambda w: settings.designs.posteriors(scope)[w.data].values()
        ),
    output:
        "results/analysis/forecasts/{data}.nc",
    log:
        "logs/forecasts/{data}.log",
    params:
        protocols=lambda w: settings.designs.protocols(scope),
        code=code("forecasts"),
    run:
        perform("forecasts", input, output, params, wildcards, log)
