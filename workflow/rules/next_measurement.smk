rule next_measurement:
    input:
        **tracked("next_measurement", fits=files("analysis/floored_fits", scope.models).values()),
    output:
        "results/analysis/next_measurement.nc",
    log:
        "logs/next_measurement.log",
    priority: 2
    resources:
        **request("next_measurement", settings.next_measurement.seconds, scope),
    params:
        experiments=scope.experiments_for(*scope.models),
        days=lambda w: settings.next_measurement.days(scope),
        relative_floor=settings.model_comparison.relative_floor,
        trials=settings.next_measurement.trials,
        seed=settings.seed,
        code=lambda w: code("next_measurement", solver=scope.solver_of(*scope.models)),
    run:
        perform("next_measurement", input, output, params, wildcards, log)
