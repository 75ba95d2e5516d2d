rule compare_optimisers:
    input:
        "results/fits/{calibration}.nc",
    output:
        "results/analysis/optimisers/{calibration}.nc",
    log:
        "logs/compare_optimisers/{calibration}.log",
    priority: 1
    conda:
        CONDA_ENV
    resources:
        **request(settings.optimiser_comparison.seconds, scope),
    params:
        methods=lambda w: settings.optimiser_comparison.methods(scope, w.calibration),
        seed=settings.seed,
        code=lambda w: code("optimiser_comparison", solver=scope.solver_of(w.calibration)),
    script:
        "../../scripts/optimiser_comparison.py"
