# Refits to resampled data, the ensembles that follow, and how often such intervals hold.


rule refit:
    """Refit a batch of resampled data. Snakemake's job groups would be slow on Slurm."""
    input:
        **tracked(script="scripts/refit.py", fit="results/fits/{calibration}.nc"),
    output:
        "results/bootstrap/batches/{calibration}/{first}-{last}.nc",
    log:
        "logs/refit/{calibration}/{first}-{last}.log",
    wildcard_constraints:
        **WILDCARDS,
    priority: FIRST + 2
    resources:
        **request(settings.bootstrap.seconds, scope),
    params:
        method=settings.bootstrap.method,
        seed=settings.seed,
        solver=lambda w: scope.solver_of(w.calibration),
    run:
        run_script(input, output, log)


rule collect_refits:
    """Join the batches."""
    input:
        **tracked(
            script="scripts/collect.py",
            parts=expand(
                "results/bootstrap/batches/{{calibration}}/{batch}.nc",
                batch=settings.bootstrap.batches(),
            ),
        ),
    output:
        "results/bootstrap/{calibration}.nc",
    log:
        "logs/collect_refits/{calibration}.log",
    wildcard_constraints:
        **WILDCARDS,
    priority: FIRST + 2
    localrule: True
    params:
        along="refit",
    run:
        run_script(input, output, log)


rule ensembles:
    """Simulate the refits as they are, and with each parameter drawn on its own."""
    input:
        **tracked(script="scripts/ensembles.py", refits="results/bootstrap/{calibration}.nc"),
    output:
        independent="results/ensembles/refit/{calibration}_independent.nc",
        refits="results/ensembles/refit/{calibration}_refits.nc",
    log:
        "logs/ensembles/refit/{calibration}.log",
    wildcard_constraints:
        **WILDCARDS,
    priority: FIRST + 1
    localrule: settings.simulation.solver == "exact"
    resources:
        **request(settings.bootstrap.ensemble_seconds, scope, settings.simulation.ensemble_size),
    params:
        table=None,
        problem=lambda w: scope.calibrations[w.calibration].problem,
        last_day=lambda w: scope.calibrations[w.calibration].days[-1],
        size=settings.simulation.ensemble_size,
        solver=lambda w: scope.simulator(w.calibration),
        seed=settings.seed,
    run:
        run_script(input, output, log)


# The paper's refits are not at hand, so its ensemble is drawn from its table of them.
use rule ensembles as published_ensemble with:
    input:
        **tracked(script="scripts/ensembles.py"),
    output:
        independent="results/ensembles/published/{calibration}_independent.nc",
    log:
        "logs/ensembles/published/{calibration}.log",
    localrule: settings.simulation.solver == "exact"
    params:
        table=lambda w: scope.sources["published"].intervals[w.calibration],
        problem=lambda w: Problem({}, {}, scope.experiments(w.calibration)),


rule simulated_experiment:
    """For the target `coverage`: fit, bootstrap and profile readings of a known truth."""
    input:
        **tracked(script="scripts/coverage_trial.py", fit=f"results/fits/{scope.main}.nc"),
    output:
        "results/analysis/simulated_experiments/{replicates}-{number}.nc",
    log:
        "logs/simulated_experiment/{replicates}-{number}.log",
    wildcard_constraints:
        **WILDCARDS,
    resources:
        **request(
            settings.coverage.seconds, scope, settings.bootstrap.method, settings.profiles.steps
        ),
    params:
        truth=scope.sources[settings.coverage.truth].sets.get(scope.main),
        options=lambda w: {
            "relative_noise": settings.coverage.relative_noise,
            "refits": settings.coverage.refits,
            "steps": settings.profiles.steps,
            "fit_method": scope.calibrations[scope.main].method,
            "refit_method": settings.bootstrap.method,
            "seed": settings.seed,
        },
    run:
        run_script(input, output, log)


use rule collect_refits as collect_coverage with:
    input:
        **tracked(
            script="scripts/collect.py",
            parts=expand(
                "results/analysis/simulated_experiments/{replicates}-{number}.nc",
                replicates=settings.coverage.replicates,
                number=range(settings.coverage.experiments),
            ),
        ),
    output:
        "results/analysis/coverage.nc",
    log:
        "logs/collect_coverage.log",
    localrule: True
    params:
        along="simulated_experiment",
