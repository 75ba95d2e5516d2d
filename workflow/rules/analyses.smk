rule diagnose:
    input:
        fits=fits_of("refit", plan.calibrations),
    output:
        "results/analysis/diagnostics.nc",
    log:
        "logs/diagnose.log",
    localrule: True
    conda:
        CONDA_ENV
    params:
        code=code("diagnose"),
    script:
        "../../scripts/diagnose.py"


rule profile:
    input:
        "results/fits/{calibration}.nc",
    output:
        "results/analysis/profiles/{calibration}.nc",
    log:
        "logs/profile/{calibration}.log",
    priority: 1
    conda:
        CONDA_ENV
    resources:
        runtime=minutes(
            lambda w: descent_seconds(w.calibration, 10 * (settings.profiles.steps + 8))
        ),
        mem_mb=megabytes,
    params:
        steps=settings.profiles.steps,
        seed=settings.seed,
        code=lambda w: code("profiles", solver=solver_of(w.calibration)),
    script:
        "../../scripts/profiles.py"


use rule profile as floored_profile with:
    input:
        "results/analysis/floored_fits/{calibration}.nc",
    output:
        "results/analysis/floored_profiles/{calibration}.nc",
    log:
        "logs/floored_profile/{calibration}.log",


rule compare_models:
    input:
        replicate=fits_of("refit", plan.models),
        floored=FLOORED_FITS,
    output:
        "results/analysis/model_comparison.nc",
    log:
        "logs/compare_models.log",
    localrule: True
    conda:
        CONDA_ENV
    params:
        relative_floor=settings.model_comparison.relative_floor,
        code=code("compare_models"),
    script:
        "../../scripts/compare_models.py"


rule sensitivity:
    input:
        f"results/fits/{MAIN}.nc",
    output:
        "results/analysis/sensitivity.nc",
    log:
        "logs/sensitivity.log",
    conda:
        CONDA_ENV
    resources:
        runtime=minutes(lambda w: descent_seconds(MAIN, settings.sensitivity.samples / 20)),
        mem_mb=megabytes,
    params:
        samples=settings.sensitivity.samples,
        spread=settings.sensitivity.spread,
        seed=settings.seed,
        code=lambda w: code("sensitivity", solver=solver_of(MAIN)),
    script:
        "../../scripts/sensitivity.py"


rule next_measurement:
    input:
        fits=FLOORED_FITS,
    output:
        "results/analysis/next_measurement.nc",
    log:
        "logs/next_measurement.log",
    priority: 2
    conda:
        CONDA_ENV
    resources:
        runtime=minutes(
            lambda w: descent_seconds(
                MAIN, len(plan.models) * (30 + len(plan.models) * settings.next_measurement.trials)
            )
        ),
        mem_mb=megabytes,
    params:
        experiments=plan.measured_experiments(),
        days=lambda w: plan.candidate_days(),
        relative_floor=settings.model_comparison.relative_floor,
        trials=settings.next_measurement.trials,
        seed=settings.seed,
        code=lambda w: code("next_measurement", solver=max(map(solver_of, plan.models), key=len)),
    script:
        "../../scripts/next_measurement.py"
