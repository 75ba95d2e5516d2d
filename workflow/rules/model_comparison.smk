use rule fit as floored_fit with:
    output:
        "results/analysis/floored_fits/{calibration}.nc",
    log:
        "logs/floored_fit/{calibration}.log",
    params:
        further_floor=settings.model_comparison.relative_floor,


rule compare_models:
    input:
        replicate=scope.sources["refit"].fitted(scope.models),
        floored=files("analysis/floored_fits", scope.models).values(),
    output:
        "results/analysis/model_comparison.nc",
    log:
        "logs/compare_models.log",
    localrule: True
    conda:
        CONDA_ENV
    params:
        relative_floor=settings.model_comparison.relative_floor,
        code=code("model_comparison", solver=study.solver("exact")),
    script:
        "../../scripts/model_comparison.py"
