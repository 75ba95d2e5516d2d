# What the fitted models say of days, media and experiments that were not measured.


rule long_term:
    """Run each model's best set until mean MCT1 reaches y_H."""
    input:
        **tracked(
            script="scripts/long_term.py",
            fits=lambda w: scope.sources[w.source].fitted(scope.models_of(w.source)),
        ),
    output:
        "results/long_term/{source}.nc",
    log:
        "logs/long_term/{source}.log",
    wildcard_constraints:
        **WILDCARDS,
    priority: FIRST + 1
    localrule: settings.simulation.solver == "exact"
    resources:
        **request(settings.long_term.seconds, scope),
    params:
        sets=lambda w: scope.sources[w.source].given(scope.models_of(w.source)),
        experiment=lambda w: scope.main_experiment(),
        days=settings.long_term.days,
        solver=scope.solver,
    run:
        run_script(input, output, log)


rule outlook:
    """Do the same for the posteriors' draws."""
    input:
        **tracked(
            script="scripts/outlook.py", posteriors=lambda w: scope.concluding()[w.data].values()
        ),
    output:
        "results/analysis/outlook/{data}.nc",
    log:
        "logs/outlook/{data}.log",
    localrule: True
    params:
        days=settings.long_term.days,
        models=lambda w: list(scope.concluding()[w.data]),
        solver=EXACT,
    run:
        run_script(input, output, log)


rule scenarios:
    """Solve the main model in constant media, and with one parameter swept at a time."""
    input:
        **tracked(
            script="scripts/scenarios.py",
            fits=lambda w: scope.sources[w.source].fitted([scope.main]),
        ),
    output:
        **files("scenarios/{source}", settings.scenarios.kinds(scope) or ["sweeps"]),
    log:
        "logs/scenarios/{source}.log",
    wildcard_constraints:
        **WILDCARDS,
    priority: FIRST + 1
    resources:
        **request(settings.scenarios.seconds, scope),
    params:
        sets=lambda w: scope.sources[w.source].given([scope.main]),
        experiment=lambda w: scope.main_experiment(),
        media=lambda w: settings.scenarios.media_of(scope),
        days=settings.scenarios.days,
        sweeps=settings.scenarios.sweeps,
        last_day=lambda w: scope.calibrations[scope.main].days[-1],
        solver=scope.solver,
    run:
        run_script(input, output, log)


rule distributions:
    """Put the models' densities beside the measured histograms."""
    input:
        **tracked(
            script="scripts/distributions.py",
            data_files=files_of(settings)[:1],
            fits=list(plan.analyses["distributions"].drawn(scope)),
        ),
    output:
        "results/analysis/distributions.nc",
    log:
        "logs/distributions.log",
    localrule: True
    params:
        options=reader_options(settings),
        data=scope.digest_of_samples,
        cell_line=scope.cell_line,
        experiments=list(plan.analyses["distributions"].drawn(scope).values()),
        solver=scope.solver,
    run:
        run_script(input, output, log)


rule sensitivity:
    """Find the Sobol indices of the main model's observables."""
    input:
        **tracked(
            script="scripts/sensitivity.py",
            fit=f"results/fits/{scope.main}.nc",
            posterior=scope.results["posteriors"].get("measured", {}).get(scope.main, []),
        ),
    output:
        "results/analysis/sensitivity.nc",
    log:
        "logs/sensitivity.log",
    resources:
        **request(settings.sensitivity.seconds, scope),
    params:
        samples=settings.sensitivity.samples,
        spread=settings.sensitivity.spread,
        seed=settings.seed,
        solver=lambda w: scope.solver_of(scope.main),
    run:
        run_script(input, output, log)


rule designs:
    """Simulate each candidate experiment, and count how often it finds the true explanation."""
    input:
        **tracked(
            script="scripts/designs.py",
            posteriors=lambda w: settings.designs.posteriors(scope)[w.data].values(),
            verdict="results/analysis/verdict/{data}.nc",
        ),
    output:
        "results/analysis/designs/{data}.nc",
    log:
        "logs/designs/{data}.log",
    resources:
        **request(settings.designs.seconds, scope),
    params:
        protocols=lambda w: settings.designs.protocols(scope),
        trials=settings.designs.trials,
        unmeasured_noise=settings.designs.unmeasured_noise.model_dump(),
        seed=settings.seed,
    run:
        run_script(input, output, log)


rule forecasts:
    """Find what each explanation predicts for each candidate experiment."""
    input:
        **tracked(
            script="scripts/forecasts.py",
            posteriors=lambda w: settings.designs.posteriors(scope)[w.data].values(),
            verdict="results/analysis/verdict/{data}.nc",
        ),
    output:
        "results/analysis/forecasts/{data}.nc",
    log:
        "logs/forecasts/{data}.log",
    params:
        protocols=lambda w: settings.designs.protocols(scope),
    run:
        run_script(input, output, log)


rule next_measurement:
    """Find the single reading on which the best fits disagree most."""
    input:
        **tracked(
            script="scripts/next_measurement.py",
            fits=files("analysis/floored_fits", scope.models).values(),
        ),
    output:
        "results/analysis/next_measurement.nc",
    log:
        "logs/next_measurement.log",
    priority: 2
    resources:
        **request(settings.next_measurement.seconds, scope),
    params:
        experiments=scope.experiments_for(*scope.models),
        days=lambda w: settings.next_measurement.days(scope),
        relative_floor=settings.model_comparison.relative_floor,
        trials=settings.next_measurement.trials,
        seed=settings.seed,
        solver=lambda w: scope.solver_of(*scope.models),
    run:
        run_script(input, output, log)
