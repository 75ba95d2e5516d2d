rule compare_optimisers:
    input:
        **tracked("compare_optimisers", "results/fits/{calibration}.nc"),
    output:
        "results/analysis/optimisers/{calibration}.nc",
    log:
        "logs/compare_optimisers/{calibration}.log",
    wildcard_constraints:
        **KNOWN,
    priority: 1
    resources:
        **request("compare_optimisers", settings.optimiser_comparison.seconds, scope),
    params:
        methods=lambda w: settings.optimiser_comparison.methods(scope, w.calibration),
        seed=settings.seed,
        code=lambda w: code("optimiser_comparison", solver=scope.solver_of(w.calibration)),
    run:
        perform("optimiser_comparison", input, output, params, wildcards, log)
