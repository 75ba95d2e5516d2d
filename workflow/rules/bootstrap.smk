rule refit:
    input:
        **tracked("refit", "results/fits/{calibration}.nc"),
    output:
        "results/bootstrap/batches/{calibration}/{first}-{last}.nc",
    log:
        "logs/refit/{calibration}/{first}-{last}.log",
    wildcard_constraints:
        **KNOWN,
    priority: 2
    resources:
        **request("refit", settings.bootstrap.seconds, scope),
    params:
        method=settings.bootstrap.method,
        seed=settings.seed,
        code=lambda w: code(
            "refit", solver=scope.solver_of(w.calibration), method=settings.bootstrap.method
        ),
    run:
        perform("refit", input, output, params, wildcards, log)


rule collect_refits:
    input:
        **tracked(
            "collect_refits",
            [
                f"results/bootstrap/batches/{{calibration}}/{b}.nc"
                for b in settings.bootstrap.batches()
            ],
        ),
    output:
        "results/bootstrap/{calibration}.nc",
    log:
        "logs/collect_refits/{calibration}.log",
    wildcard_constraints:
        **KNOWN,
    priority: 2
    localrule: True
    params:
        along="refit",
        code=code("collect"),
    run:
        perform("collect", input, output, params, wildcards, log)


rule ensembles:
    input:
        **tracked("ensembles", "results/bootstrap/{calibration}.nc"),
    output:
        independent="results/ensembles/refit/{calibration}_independent.nc",
        refits="results/ensembles/refit/{calibration}_refits.nc",
    log:
        "logs/ensembles/refit/{calibration}.log",
    wildcard_constraints:
        **KNOWN,
    localrule: settings.simulation.solver == "exact"
    resources:
        **request(
            "ensembles",
            settings.bootstrap.ensemble_seconds,
            scope,
            settings.simulation.ensemble_size,
        ),
    params:
        table=None,
        fixed=lambda w: scope.calibrations[w.calibration].problem.fixed,
        variant=lambda w: scope.calibrations[w.calibration].problem.variant,
        experiments=lambda w: scope.experiments(w.calibration),
        last_day=lambda w: scope.calibrations[w.calibration].days[-1],
        size=settings.simulation.ensemble_size,
        solver=lambda w: scope.simulator(w.calibration),
        seed=settings.seed,
        code=lambda w: code("ensembles", solver=scope.simulator(w.calibration)),
    run:
        perform("ensembles", input, output, params, wildcards, log)
