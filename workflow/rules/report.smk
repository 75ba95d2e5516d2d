# Figures, tables and the two pages. Each analysis plans its own, as calls of its functions.

REPRODUCTION = plan.reproduction()
TABLES = calls(plan.reported(plan.tables))
OTHER_TABLES = {path: TABLES[path] for path in TABLES if path not in REPRODUCTION.tables}
COVERAGE_TABLES = calls(plan.requested("coverage"))
TRUST_TABLES = calls(plan.requested("trust"))
# What sentences and tables quote.
FACTS = ["resources/published/*.yaml", MEANINGS_FILE]


rule figure:
    """Draw one figure."""
    input:
        **tracked(
            script="scripts/figure.py",
            results=lambda w: paths_in(plan.figures[f"results/figures/{w.name}"].output.inputs),
        ),
    output:
        png=report(
            "results/figures/{name}.png",
            caption="../report/caption.rst",
            category=lambda w: plan.section_of(f"results/figures/{w.name}"),
            labels=lambda w: {
                "figure": w.name,
                "state": study_run.state(f"results/figures/{w.name}.png"),
            },
        ),
        pdf="results/figures/{name}.pdf",
    log:
        "logs/figures/{name}.log",
    wildcard_constraints:
        name="|".join(stem.removeprefix("results/figures/") for stem in plan.figures),
    priority: FIRST
    localrule: True
    params:
        call=lambda w: calls(plan.figures)[f"results/figures/{w.name}"],
        caption=lambda w: plan.caption_of(f"results/figures/{w.name}"),
        style=plan.style(),
        marker=plan.marker(),
    run:
        run_script(input, output, log)


rule tables:
    """Write the report's tables as CSV. It asks for the reproduction's, so it stands for all."""
    input:
        **tracked(
            script="scripts/tables.py",
            bundled=FACTS,
            results=paths_in([call["inputs"] for call in OTHER_TABLES.values()]),
            tables=list(REPRODUCTION.tables),
        ),
    output:
        list(OTHER_TABLES),
    log:
        "logs/tables.log",
    localrule: True
    params:
        calls=OTHER_TABLES,
    run:
        if output:  # none if every other analysis is off
            run_script(input, output, log)


use rule tables as reproduction_tables with:
    input:
        **tracked(
            script="scripts/tables.py",
            bundled=FACTS,
            results=paths_in([call["inputs"] for call in REPRODUCTION.tables.values()]),
        ),
    output:
        list(REPRODUCTION.tables),
    log:
        "logs/reproduction_tables.log",
    priority: FIRST
    localrule: True
    params:
        calls=REPRODUCTION.tables,


rule reproduce:
    """Write the page of what the paper computes, with its printed values beside ours."""
    input:
        **tracked(
            script="scripts/paper_page.py",
            bundled=[*FACTS, "workflow/report/*.html"],
            results=REPRODUCTION.results,
            tables=list(REPRODUCTION.tables),
            figures=REPRODUCTION.figures,
        ),
    output:
        "results/reproduction.html",
    log:
        "logs/reproduce.log",
    priority: FIRST + 1
    localrule: True
    params:
        sections=REPRODUCTION.sections,
        marker=plan.marker(),
        about={
            "cell_line": study.cell_line,
            "left_out": REPRODUCTION.left_out,
            "cautions": plan.cautions,
        },
    run:
        run_script(input, output, log)


rule report:
    """Write the page, and the answer that it opens with."""
    input:
        **tracked(
            script="scripts/report.py",
            bundled=[*FACTS, "workflow/report/*.html"],
            results=plan.results(),
            tables=list(TABLES),
            figures=plan.drawn(),
            linked="results/reproduction.html",
        ),
    output:
        page="results/report.html",
        answer="results/answer.txt",
    log:
        "logs/report.log",
    localrule: True
    params:
        sections=plan.sections(),
        marker=plan.marker(),
        about={
            "cell_line": study.cell_line,
            "lead": plan.analyses["answer"].figure(scope),
            "left_out": plan.left_out,
            "cautions": plan.cautions,
            "config": settings.model_dump(mode="json"),
        },
    run:
        run_script(input, output, log)


use rule tables as coverage_table with:
    input:
        **tracked(script="scripts/tables.py", results="results/analysis/coverage.nc"),
    output:
        "results/tables/coverage.csv",
    log:
        "logs/coverage_table.log",
    localrule: True
    params:
        calls=COVERAGE_TABLES,


use rule tables as posterior_coverage with:
    input:
        **tracked(script="scripts/tables.py", results="results/analysis/posterior_coverage.nc"),
    output:
        "results/tables/posterior_coverage.csv",
    log:
        "logs/posterior_coverage.log",
    localrule: True
    params:
        calls=COVERAGE_TABLES,


use rule tables as trust_tables with:
    input:
        **tracked(script="scripts/tables.py", results="results/analysis/trust.nc"),
    output:
        list(TRUST_TABLES),
    log:
        "logs/trust_tables.log",
    localrule: True
    params:
        calls=TRUST_TABLES,


# The rest are targets.


rule answer:
    """The answer alone."""
    input:
        "results/answer.txt",


rule coverage:
    """Not part of the default study: how often the intervals hold a known truth."""
    input:
        "results/analysis/coverage.nc",
        list(COVERAGE_TABLES),
        "results/figures/analysis/coverage.png",


rule trust:
    """Not part of the default study: how often the verdict is wrong, on simulated labs."""
    input:
        list(TRUST_TABLES),


rule figures_data:
    """The figures of the measurements."""
    input:
        plan.drawn("data"),


rule figures_published:
    """The paper's figures, from its own parameters."""
    input:
        plan.drawn("published"),


rule figures_refit:
    """The paper's figures, from our fits."""
    input:
        plan.drawn("refit"),


rule figures_analysis:
    """The figures that the paper does not have."""
    input:
        plan.drawn("analysis"),


rule figures_coverage:
    """The figure of the target `coverage`."""
    input:
        "results/figures/analysis/coverage.png",
