# The best fit of each model, and the checks on it.


rule fit:
    """Find the lowest R. The points are a param, so no other reading reruns it."""
    input:
        **tracked(script="scripts/fit.py"),
    output:
        "results/fits/{calibration}.nc",
    log:
        "logs/fit/{calibration}.log",
    wildcard_constraints:
        **WILDCARDS,
    priority: FIRST + 3
    resources:
        **request(plan.analyses["fit"].seconds, scope),
    params:
        further_floor=0,
        problem=lambda w: scope.calibrations[w.calibration].problem,
        method=lambda w: scope.calibrations[w.calibration].method,
        seed=settings.seed,
        points=lambda w: scope.calibrations[w.calibration].points,
    run:
        run_script(input, output, log)


rule score_published:
    """Find R of the paper's own parameter sets."""
    input:
        **tracked(script="scripts/score_published.py"),
    output:
        scope.sources["published"].fits.values(),
    log:
        "logs/score_published.log",
    priority: FIRST + 1
    localrule: True
    params:
        sets=scope.sources["published"].given(scope.sources["published"].fits),
        experiments={name: scope.experiments(name) for name in scope.sources["published"].fits},
        points={name: scope.calibrations[name].points for name in scope.sources["published"].fits},
        solver=EXACT,
    run:
        run_script(input, output, log)


rule simulate:
    """Solve a fitted or a published set over the measured days."""
    input:
        **tracked(
            script="scripts/simulate.py",
            fits=lambda w: scope.sources[w.source].fitted([w.calibration]),
        ),
    output:
        "results/simulations/{source}/{calibration}.nc",
    log:
        "logs/simulate/{source}/{calibration}.log",
    wildcard_constraints:
        **WILDCARDS,
    priority: FIRST + 1
    localrule: True
    params:
        sets=lambda w: scope.sources[w.source].given([w.calibration]),
        experiments=lambda w: scope.experiments(w.calibration),
        days=lambda w: scope.calibrations[w.calibration].days,
        solver=lambda w: scope.simulator(w.calibration),
    run:
        run_script(input, output, log)


rule diagnose:
    """Test each fit's R against simulated repeats, and say what holds a bad fit back."""
    input:
        **tracked(script="scripts/diagnostics.py", fits=settings.diagnostics.fits(scope).values()),
    output:
        "results/analysis/diagnostics.nc",
    log:
        "logs/diagnose.log",
    resources:
        **request(settings.diagnostics.seconds, scope),
    params:
        noise=settings.noise.model_dump(),
        warn=scope.place_of_cautions == "cautions",
        seed=settings.seed,
        solver=scope.solver_of(*scope.fits),
    run:
        run_script(input, output, log)


# Fit again, with each sd at least a share of its mean.
use rule fit as floored_fit with:
    input:
        **tracked(script="scripts/fit.py"),
    output:
        "results/analysis/floored_fits/{calibration}.nc",
    log:
        "logs/floored_fit/{calibration}.log",
    priority: 3
    resources:
        **request(plan.analyses["fit"].seconds, scope),
    params:
        further_floor=settings.model_comparison.relative_floor,


rule compare_models:
    """Rank the best fits by AIC and BIC."""
    input:
        **tracked(
            script="scripts/model_comparison.py",
            replicate=scope.sources["refit"].fitted(scope.models),
            floored=files("analysis/floored_fits", scope.models).values(),
        ),
    output:
        "results/analysis/model_comparison.nc",
    log:
        "logs/compare_models.log",
    localrule: True
    params:
        relative_floor=settings.model_comparison.relative_floor,
        solver=EXACT,
    run:
        run_script(input, output, log)


rule profile:
    """Find each parameter's profile likelihood."""
    input:
        **tracked(script="scripts/profiles.py", fit="results/fits/{calibration}.nc"),
    output:
        "results/analysis/profiles/{calibration}.nc",
    log:
        "logs/profile/{calibration}.log",
    wildcard_constraints:
        **WILDCARDS,
    priority: 1
    resources:
        **request(settings.profiles.seconds, scope),
    params:
        steps=settings.profiles.steps,
        seed=settings.seed,
        solver=lambda w: scope.solver_of(w.calibration),
    run:
        run_script(input, output, log)


# The same, from the fit with the floored sd.
use rule profile as floored_profile with:
    input:
        **tracked(
            script="scripts/profiles.py", fit="results/analysis/floored_fits/{calibration}.nc"
        ),
    output:
        "results/analysis/floored_profiles/{calibration}.nc",
    log:
        "logs/floored_profile/{calibration}.log",
    resources:
        **request(settings.profiles.seconds, scope),


rule compare_optimisers:
    """Follow how fast least squares and Bayesian optimisation lower R."""
    input:
        **tracked(script="scripts/optimiser_comparison.py", fit="results/fits/{calibration}.nc"),
    output:
        "results/analysis/optimisers/{calibration}.nc",
    log:
        "logs/compare_optimisers/{calibration}.log",
    wildcard_constraints:
        **WILDCARDS,
    priority: 1
    resources:
        **request(settings.optimiser_comparison.seconds, scope),
    params:
        methods=lambda w: settings.optimiser_comparison.methods(scope, w.calibration),
        seed=settings.seed,
        solver=lambda w: scope.solver_of(w.calibration),
    run:
        run_script(input, output, log)
