rule coverage:
    """Not part of the default study: how often the intervals hold a known truth."""
    input:
        "results/analysis/coverage.nc",
        "results/tables/coverage.csv",
        "results/figures/analysis/coverage.png",


rule simulated_experiment:
    input:
        f"results/fits/{scope.main}.nc",
    output:
        "results/analysis/simulated_experiments/{replicates,[0-9]+}-{number,[0-9]+}.nc",
    log:
        "logs/simulated_experiment/{replicates}-{number}.log",
    conda:
        CONDA_ENV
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
        code=code("coverage_trial"),
    script:
        "../../scripts/coverage_trial.py"


use rule collect_refits as collect_coverage with:
    input:
        expand(
            "results/analysis/simulated_experiments/{replicates}-{number}.nc",
            replicates=settings.coverage.replicates,
            number=range(settings.coverage.experiments),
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
        "results/analysis/coverage.nc",
    output:
        "results/tables/coverage.csv",
    log:
        "logs/coverage_table.log",
    localrule: True
    params:
        calls=calls(plan.requested("coverage")),
        code=code("tables", *modules_of(plan.requested("coverage").values())),


rule figures_coverage:
    input:
        "results/figures/analysis/coverage.png",
