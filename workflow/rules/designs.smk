rule designs:
    input:
        posteriors=lambda w: settings.designs.posteriors(scope)[w.data].values(),
    output:
        "results/analysis/designs/{data}.nc",
    log:
        "logs/designs/{data}.log",
    conda:
        CONDA_ENV
    resources:
        **request(settings.designs.seconds, scope),
    params:
        protocols=lambda w: settings.designs.protocols(scope),
        trials=settings.designs.trials,
        unmeasured_noise=settings.designs.unmeasured_noise.model_dump(),
        seed=settings.seed,
        code=code("designs"),
    script:
        "../../scripts/designs.py"


rule forecasts:
    input:
        posteriors=lambda w: settings.designs.posteriors(scope)[w.data].values(),
    output:
        "results/analysis/forecasts/{data}.nc",
    log:
        "logs/forecasts/{data}.log",
    conda:
        CONDA_ENV
    params:
        protocols=lambda w: settings.designs.protocols(scope),
        code=code("forecasts"),
    script:
        "../../scripts/forecasts.py"
