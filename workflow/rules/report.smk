TABLES = plan.reported(plan.tables)
# Tables and sentences read these files themselves.
FACTS = bundle.ROOT.glob("resources/*/*.yaml")
SUMMARIES = [*modules_of([*TABLES.values(), *plan.texts]), *FACTS]


rule figure:
    input:
        **tracked(
            "figure", lambda w: paths_in(plan.figures[f"results/figures/{w.name}"].output.inputs)
        ),
    output:
        png=report(
            "results/figures/{name}.png",
            caption="../report/caption.rst",
            category=lambda w: plan.section_of(f"results/figures/{w.name}"),
            labels=lambda w: {
                "figure": w.name,
                "state": steps.state(f"results/figures/{w.name}.png"),
            },
        ),
        pdf="results/figures/{name}.pdf",
    log:
        "logs/figures/{name}.log",
    wildcard_constraints:
        name="|".join(stem.removeprefix("results/figures/") for stem in plan.figures),
    priority: 1
    localrule: True
    params:
        call=lambda w: calls(plan.figures)[f"results/figures/{w.name}"],
        caption=lambda w: plan.caption_of(f"results/figures/{w.name}"),
        style=plan.style(),
        marker=plan.marker(),
        code=lambda w: code("figure", *modules_of([plan.figures[f"results/figures/{w.name}"]])),
    run:
        perform("figure", input, output, params, wildcards, log)


rule tables:
    input:
        **tracked("tables", paths_in([table.output.inputs for table in TABLES.values()])),
    output:
        list(TABLES),
    log:
        "logs/tables.log",
    localrule: True
    params:
        calls=calls(TABLES),
        code=code("tables", *SUMMARIES),
    run:
        perform("tables", input, output, params, wildcards, log)


rule report:
    input:
        **tracked("report", plan.results(), list(TABLES), plan.drawn()),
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
        code=code("report", *SUMMARIES, *bundle.ROOT.glob("workflow/report/*.html")),
    run:
        perform("report", input, output, params, wildcards, log)


rule figures_data:
    input:
        plan.drawn("data"),


rule figures_refit:
    input:
        plan.drawn("refit"),


rule figures_analysis:
    input:
        plan.drawn("analysis"),
