rule refit:
    input:
        "results/fits/{calibration}.nc",
    output:
        "results/bootstrap/batches/{calibration}/{first}-{last}.nc",
    log:
        "logs/refit/{calibration}/{first}-{last}.log",
    priority: 2
    conda:
        CONDA_ENV
    resources:
        **request(settings.bootstrap.seconds, scope),
    params:
        method=settings.bootstrap.method,
        seed=settings.seed,
        code=lambda w: code(
            "refit", solver=scope.solver_of(w.calibration), method=settings.bootstrap.method
        ),
    script:
        "../../scripts/refit.py"


rule collect_refits:
    input:
        [f"results/bootstrap/batches/{{calibration}}/{b}.nc" for b in settings.bootstrap.batches()],
    output:
        "results/bootstrap/{calibration}.nc",
    log:
        "logs/collect_refits/{calibration}.log",
    priority: 2
    localrule: True
    conda:
        CONDA_ENV
    params:
        along="refit",
        code=code("collect"),
    script:
        "../../scripts/collect.py"


rule ensembles:
    input:
        "results/bootstrap/{calibration}.nc",
    output:
        independent="results/ensembles/refit/{calibration}_independent.nc",
        refits="results/ensembles/refit/{calibration}_refits.nc",
    log:
        "logs/ensembles/refit/{calibration}.log",
    localrule: settings.simulation.solver == "exact"
    conda:
        CONDA_ENV
    resources:
        **request(settings.bootstrap.ensemble_seconds, scope, settings.simulation.ensemble_size),
    params:
        table=None,
        fixed=lambda w: scope.calibrations[w.calibration].problem["fixed"],
        variant=lambda w: scope.calibrations[w.calibration].problem.get("variant"),
        experiments=lambda w: scope.experiments(w.calibration),
        last_day=lambda w: scope.calibrations[w.calibration].days[-1],
        size=settings.simulation.ensemble_size,
        solver=lambda w: scope.simulator(w.calibration),
        seed=settings.seed,
        code=lambda w: code("ensembles", solver=scope.simulator(w.calibration)),
    script:
        "../../scripts/ensembles.py"
