# A fit takes its own points as a param, so no other reading reruns it.
rule fit:
    input:
        **tracked("fit"),
    output:
        "results/fits/{calibration}.nc",
    log:
        "logs/fit/{calibration}.log",
    wildcard_constraints:
        **KNOWN,
    priority: 3
    resources:
        **request("fit", plan.analyses["fit"].seconds, scope),
    params:
        further_floor=0,
        problem=lambda w: scope.calibrations[w.calibration].problem,
        method=lambda w: scope.calibrations[w.calibration].method,
        seed=settings.seed,
        points=lambda w: scope.calibrations[w.calibration].plain_points(),
        code=lambda w: code(
            "fit",
            solver=scope.solver_of(w.calibration),
            method=scope.calibrations[w.calibration].method,
        ),
    run:
        perform("fit", input, output, params, wildcards, log)


rule simulate:
    input:
        **tracked("simulate", fits=lambda w: scope.sources[w.source].fitted([w.calibration])),
    output:
        "results/simulations/{source}/{calibration}.nc",
    log:
        "logs/simulate/{source}/{calibration}.log",
    wildcard_constraints:
        **KNOWN,
    localrule: True
    params:
        sets=lambda w: scope.sources[w.source].given([w.calibration]),
        experiments=lambda w: scope.experiments(w.calibration),
        days=lambda w: scope.calibrations[w.calibration].days,
        solver=lambda w: scope.simulator(w.calibration),
        code=lambda w: code("simulate", solver=scope.simulator(w.calibration)),
    run:
        perform("simulate", input, output, params, wildcards, log)
