rule simulate:
    input:
        RECORDS,
        fits=lambda w: fits_of(w.source, [w.calibration]),
    output:
        "results/simulations/{source}/{calibration}.nc",
    log:
        "logs/simulate/{source}/{calibration}.log",
    localrule: True
    conda:
        CONDA_ENV
    params:
        sets=lambda w: published_sets(w.source, [w.calibration]),
        experiments=lambda w: plan.problems[w.calibration]["experiments"],
        days=lambda w: plan.days(w.calibration),
        solver=SIMULATION_SOLVER,
        code=code("simulate", solver=SIMULATION_SOLVER),
    script:
        "../../scripts/simulate.py"


rule ensembles:
    input:
        "results/bootstrap/{calibration}.nc",
    output:
        independent="results/ensembles/refit/{calibration}_independent.nc",
        refits="results/ensembles/refit/{calibration}_refits.nc",
    log:
        "logs/ensembles/refit/{calibration}.log",
    localrule: settings.simulation.solver == "exact"
    conda:
        CONDA_ENV
    resources:
        runtime=minutes(
            lambda w: 4
            * settings.simulation.ensemble_size
            * solve_seconds(SIMULATION_SOLVER, plan.days(w.calibration)[-1])
        ),
        mem_mb=megabytes,
    params:
        table=None,
        fixed=lambda w: plan.problems[w.calibration]["fixed"],
        experiments=lambda w: plan.problems[w.calibration]["experiments"],
        last_day=lambda w: plan.days(w.calibration)[-1],
        size=settings.simulation.ensemble_size,
        solver=SIMULATION_SOLVER,
        seed=settings.seed,
        code=code("ensembles", solver=SIMULATION_SOLVER),
    script:
        "../../scripts/ensembles.py"


use rule ensembles as published_ensemble with:
    input:
        RECORDS,
    output:
        independent="results/ensembles/published/{calibration}_independent.nc",
    log:
        "logs/ensembles/published/{calibration}.log",
    localrule: settings.simulation.solver == "exact"
    params:
        table=lambda w: published.bootstrap_tables()[w.calibration],
        fixed={},


rule long_term:
    input:
        RECORDS,
        fits=lambda w: fits_of(w.source, plan.models_of(w.source)),
    output:
        "results/long_term/{source}.nc",
    log:
        "logs/long_term/{source}.log",
    localrule: settings.simulation.solver == "exact"
    conda:
        CONDA_ENV
    resources:
        runtime=minutes(
            2 * len(plan.models) * solve_seconds(SIMULATION_SOLVER, settings.long_term.days)
        ),
        mem_mb=megabytes,
    params:
        sets=lambda w: published_sets(w.source, plan.models_of(w.source)),
        experiment=lambda w: plan.main_experiment(),
        days=settings.long_term.days,
        solver=SIMULATION_SOLVER,
        code=code("long_term", solver=SIMULATION_SOLVER),
    script:
        "../../scripts/long_term.py"


rule scenarios:
    input:
        RECORDS,
        fits=lambda w: fits_of(w.source, [MAIN]),
    output:
        **{name: f"results/scenarios/{{source}}/{name}.nc" for name in SCENARIOS},
    log:
        "logs/scenarios/{source}.log",
    conda:
        CONDA_ENV
    resources:
        runtime=minutes(settings.scenarios.days / 10 + 20 * solve_seconds(SIMULATION_SOLVER, 5)),
        mem_mb=megabytes,
    params:
        sets=lambda w: published_sets(w.source, [MAIN]),
        experiment=lambda w: plan.main_experiment(),
        media=lambda w: plan.media(),
        days=settings.scenarios.days,
        sweeps=settings.scenarios.sweeps,
        last_day=lambda w: plan.days(MAIN)[-1],
        solver=SIMULATION_SOLVER,
        code=code("scenarios"),
    script:
        "../../scripts/scenarios.py"
