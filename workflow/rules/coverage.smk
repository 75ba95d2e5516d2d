COVERAGE_TABLES = calls(plan.requested("coverage"))


rule coverage:
    """Not part of the default study: how often the intervals hold a known truth."""
    input:
        "results/analysis/coverage.nc",
        list(COVERAGE_TABLES),
        "results/figures/analysis/coverage.png",


rule simulated_experiment:
    input:
        **tracked("simulated_experiment", f"results/fits/{scope.main}.nc"),
    output:
        "results/analysis/simulated_experiments/{replicates,[0-9]+}-{number,[0-9]+}.nc",
    log:
        "logs/simulated_experiment/{replicates}-{number}.log",
    resources:
        **request(
            "simulated_experiment",
            settings.coverage.seconds,
            scope,
            settings.bootstrap.method,
            settings.profiles.steps,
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
        code=code("coverage_trial"),
    run:
        perform("coverage_trial", input, output, params, wildcards, log)


use rule collect_refits as collect_coverage with:
    input:
        **tracked(
            "collect_coverage",
            expand(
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


use rule tables as coverage_table with:
    input:
        **tracked("coverage_table", "results/analysis/coverage.nc"),
    output:
        "results/tables/coverage.csv",
    log:
        "logs/coverage_table.log",
    localrule: True
    params:
        calls={k: v for k, v in COVERAGE_TABLES.items() if "posterior" not in k},
        code=code("tables", *modules_of(plan.requested("coverage").values())),


rule posterior_trial:
    input:
        **tracked("posterior_trial", f"results/fits/{scope.main}.nc"),
    output:
        "results/analysis/simulated_experiments/posterior/{origin,prior|given}-{number,[0-9]+}.nc",
    log:
        "logs/posterior_trial/{origin}-{number}.log",
    resources:
        **request(
            "posterior_trial", settings.coverage.sampling_seconds, settings.posterior.budget, scope
        ),
    params:
        truth=scope.sources[settings.coverage.truth].sets.get(scope.main),
        options={
            "relative_noise": settings.coverage.relative_noise,
            "budget": settings.posterior.budget,
            "seed": settings.seed,
        },
        code=code("posterior_trial", solver={"name": "exact"}),
    run:
        perform("posterior_trial", input, output, params, wildcards, log)


use rule collect_coverage as collect_posterior_coverage with:
    input:
        **tracked(
            "collect_posterior_coverage",
            [
                f"results/analysis/simulated_experiments/posterior/{origin}-{number}.nc"
                for origin, count in settings.coverage.trials.items()
                for number in range(count)
            ],
        ),
    output:
        "results/analysis/posterior_coverage.nc",
    log:
        "logs/collect_posterior_coverage.log",


use rule coverage_table as posterior_coverage with:
    input:
        **tracked("posterior_coverage", "results/analysis/posterior_coverage.nc"),
    output:
        "results/tables/posterior_coverage.csv",
    log:
        "logs/posterior_coverage.log",
    params:
        calls={k: v for k, v in COVERAGE_TABLES.items() if "posterior" in k},


rule figures_coverage:
    input:
        "results/figures/analysis/coverage.png",
