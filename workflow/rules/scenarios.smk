rule scenarios:
    input:
        **tracked("scenarios", fits=lambda w: scope.sources[w.source].fitted([scope.main])),
    output:
        **files("scenarios/{source}", settings.scenarios.kinds(scope) or ["sweeps"]),
    log:
        "logs/scenarios/{source}.log",
    wildcard_constraints:
        **KNOWN,
    resources:
        **request("scenarios", settings.scenarios.seconds, scope),
    params:
        sets=lambda w: scope.sources[w.source].given([scope.main]),
        experiment=lambda w: scope.main_experiment(),
        media=lambda w: settings.scenarios.media_of(scope),
        days=settings.scenarios.days,
        sweeps=settings.scenarios.sweeps,
        last_day=lambda w: scope.calibrations[scope.main].days[-1],
        solver=scope.solver,
        code=code("scenarios"),
    run:
        perform("scenarios", input, output, params, wildcards, log)
