rule coverage:
    """Not part of the default study: how often the intervals hold a known truth."""
    input:
        "results/analysis/coverage.nc",
        "results/tables/coverage.csv",
        "results/figures/analysis/coverage.png",


rule simulated_experiment:
    input:
        f"results/fits/{MAIN}.nc",
    output:
        "results/analysis/simulated_experiments/{replicates,[0-9]+}-{number,[0-9]+}.nc",
    log:
        "logs/simulated_experiment/{replicates}-{number}.log",
    conda:
        CONDA_ENV
    resources:
        runtime=minutes(
            lambda w: search_seconds(MAIN, fit_method(MAIN))
            + settings.coverage.refits * search_seconds(MAIN, REFIT_METHOD)
            + descent_seconds(MAIN, 10 * (settings.profiles.steps + 8))
        ),
        mem_mb=megabytes,
    params:
        truth=(
            published.parameter_sets().get(MAIN)
            if settings.coverage.truth == "published"
            else None
        ),
        options=lambda w: {
            "relative_noise": settings.coverage.relative_noise,
            "refits": settings.coverage.refits,
            "steps": settings.profiles.steps,
            "fit_method": fit_method(MAIN),
            "refit_method": REFIT_METHOD,
            "seed": settings.seed,
        },
        code=code("simulated_experiment"),
    script:
        "../../scripts/simulated_experiment.py"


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
