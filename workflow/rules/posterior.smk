# Posteriors and evidences, what is concluded from them, and how often that is wrong.

SAMPLED = settings.posterior.samplings(scope)


rule posterior_run:
    """Make one independent run of the sampler."""
    input:
        **tracked(script="scripts/posterior_run.py"),
    output:
        "results/runs/{family}/{data_folder}{model}/{run}.nc",
    log:
        "logs/runs/{family}/{data_folder}{model}/{run}.log",
    wildcard_constraints:
        **WILDCARDS,
    priority: 4
    resources:
        **request(settings.posterior.seconds, scope, 1),
    params:
        problem=lambda w: SAMPLED[w.family, w.data_folder, w.model].problem,
        points=lambda w: SAMPLED[w.family, w.data_folder, w.model].points,
        day_error=settings.posterior.day_error,
        particles=settings.posterior.particles,
        draws=settings.posterior.draws,
        seed=settings.seed,
    run:
        run_script(input, output, log)


rule posterior:
    """Join the runs. Only if they disagree, sample again with more particles."""
    input:
        **tracked(
            script="scripts/posterior.py",
            runs=expand(
                "results/runs/{{family}}/{{data_folder}}{{model}}/{run}.nc",
                run=range(settings.posterior.runs),
            ),
        ),
    output:
        "results/{family}/{data_folder}{model}.nc",
    log:
        "logs/{family}/{data_folder}{model}.log",
    wildcard_constraints:
        **WILDCARDS,
    priority: 5
    resources:
        **request(settings.posterior.seconds, scope, 0.2, reserve=60 * settings.posterior.runs),
    params:
        problem=lambda w: SAMPLED[w.family, w.data_folder, w.model].problem,
        points=lambda w: SAMPLED[w.family, w.data_folder, w.model].points,
        budget=settings.posterior.budget,
        seed=settings.seed,
    run:
        run_script(input, output, log)


rule bands:
    """Find the credible and the posterior predictive bands of a model as it is written."""
    input:
        **tracked(script="scripts/bands.py", posterior="results/posterior/{data_folder}{model}.nc"),
    output:
        "results/analysis/bands/{data_folder}{model}.nc",
    log:
        "logs/bands/{data_folder}{model}.log",
    wildcard_constraints:
        **WILDCARDS,
    localrule: True
    params:
        seed=settings.seed,
        solver=EXACT,
    run:
        run_script(input, output, log)


use rule bands as explanation_bands with:
    input:
        **tracked(
            script="scripts/bands.py", posterior="results/explanations/{data_folder}{model}.nc"
        ),
    output:
        "results/analysis/bands/explanations/{data_folder}{model}.nc",
    log:
        "logs/bands/explanations/{data_folder}{model}.log",
    localrule: True


rule robustness:
    """Find an explanation's evidence again, with one assumption changed at a time."""
    input:
        **tracked(
            script="scripts/robustness.py",
            posterior="results/explanations/{data_folder}{model}.nc",
        ),
    output:
        "results/analysis/robustness/{data_folder}{model}.nc",
    log:
        "logs/robustness/{data_folder}{model}.log",
    wildcard_constraints:
        **WILDCARDS,
    priority: 2
    resources:
        **request(settings.robustness.seconds, scope),
    params:
        options=settings.robustness.model_dump(exclude={"enabled"}),
        seed=settings.seed,
        solver=EXACT,
    run:
        run_script(input, output, log)


rule write_verdict:
    """Weigh the explanations, and rule on each mechanism. All that states a verdict reads this."""
    input:
        **tracked(
            script="scripts/verdict.py",
            posteriors=lambda w: scope.concluding().get(w.data, {}).values(),
            robustness=lambda w: scope.results["robustness"].get(w.data, {}).values(),
            populations=list(scope.results["populations"].values()),
        ),
    output:
        "results/analysis/verdict/{data}.nc",
    log:
        "logs/verdict/{data}.log",
    wildcard_constraints:
        data="|".join(scope.results["verdicts"]),
    priority: 2
    localrule: True
    params:
        obstacle=study.worded(settings.verdict.obstacle(scope)),
        experiments=settings.populations.experiments(scope),
    run:
        run_script(input, output, log)


rule measure_claims:
    """Find, for each draw, the quantities that the paper's claims are about."""
    input:
        **tracked(
            script="scripts/paper_claims.py",
            models=lambda w: [
                path
                for name, path in scope.results["posteriors"][w.data].items()
                if name in ("full", "rescue")
            ],
            widened=lambda w: scope.results["explanations"].get(w.data, {}).get("full", []),
        ),
    output:
        "results/analysis/claims/{data}.nc",
    log:
        "logs/measure_claims/{data}.log",
    localrule: True
    params:
        seed=settings.seed,
        solver=EXACT,
    run:
        run_script(input, output, log)


rule verdict:
    """A target: the verdicts, with the explanations' posteriors."""
    input:
        paths_in(scope.results["verdicts"]),


rule culture:
    """A target: the bands that hold the culture's numbers."""
    input:
        paths_in(plan.analyses["culture"].inputs(scope)),


rule posterior_trial:
    """For the target `coverage`: sample the posterior of readings of a known truth."""
    input:
        **tracked(script="scripts/posterior_trial.py", fit=f"results/fits/{scope.main}.nc"),
    output:
        "results/analysis/simulated_experiments/posterior/{origin,prior|given}-{number}.nc",
    log:
        "logs/posterior_trial/{origin}-{number}.log",
    wildcard_constraints:
        **WILDCARDS,
    resources:
        **request(settings.coverage.sampling_seconds, settings.posterior.budget, scope),
    params:
        truth=scope.sources[settings.coverage.truth].sets.get(scope.main),
        options={
            "relative_noise": settings.coverage.relative_noise,
            "budget": settings.posterior.budget,
            "seed": settings.seed,
        },
        solver=EXACT,
    run:
        run_script(input, output, log)


use rule collect_coverage as collect_posterior_coverage with:
    input:
        **tracked(
            script="scripts/collect.py",
            parts=[
                f"results/analysis/simulated_experiments/posterior/{origin}-{number}.nc"
                for origin, count in settings.coverage.trials.items()
                for number in range(count)
            ],
        ),
    output:
        "results/analysis/posterior_coverage.nc",
    log:
        "logs/collect_posterior_coverage.log",
    localrule: True


rule simulated_lab:
    """For the target `trust`: give the verdict on a lab that is simulated cell by cell."""
    input:
        **tracked(script="scripts/simulated_lab.py"),
    output:
        "results/analysis/simulated_labs/{kind,[a-z_]+}-{number}.nc",
    log:
        "logs/simulated_lab/{kind}-{number}.log",
    wildcard_constraints:
        **WILDCARDS,
    resources:
        **request(settings.trust.seconds),
    params:
        options=lambda w: {
            "models": settings.trust.models(),
            "known": settings.trust.known,
            "design": settings.trust.design
            and settings.trust.protocol(settings.designs.protocols(scope)),
            "budget": settings.trust.budget | {"day_error": settings.posterior.day_error},
            "seed": settings.seed,
        },
        solver=EXACT,
    run:
        run_script(input, output, log)


use rule collect_refits as collect_labs with:
    input:
        **tracked(
            script="scripts/collect.py",
            parts=files("analysis/simulated_labs", settings.trust.names()).values(),
        ),
    output:
        "results/analysis/trust.nc",
    log:
        "logs/collect_labs.log",
    localrule: True
    params:
        along="lab",
