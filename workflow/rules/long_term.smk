rule long_term:
    input:
        **tracked(
            "long_term", fits=lambda w: scope.sources[w.source].fitted(scope.models_of(w.source))
        ),
    output:
        "results/long_term/{source}.nc",
    log:
        "logs/long_term/{source}.log",
    wildcard_constraints:
        **KNOWN,
    localrule: settings.simulation.solver == "exact"
    resources:
        **request("long_term", settings.long_term.seconds, scope),
    params:
        sets=lambda w: scope.sources[w.source].given(scope.models_of(w.source)),
        experiment=lambda w: scope.main_experiment(),
        days=settings.long_term.days,
        solver=scope.solver,
        code=code("long_term", solver=scope.solver),
    run:
        perform("long_term", input, output, params, wildcards, log)
