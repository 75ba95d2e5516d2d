for folder, figures in FIGURE_JOBS.items():

    rule:
        name:
            f"figures_{folder}"
        input:
            paths_in([figure["inputs"] for figure in figures.values()]),
        output:
            expand("{stem}.{kind}", stem=figures, kind=["png", "pdf"]),
        log:
            f"logs/figures/{folder}.log",
        priority: 1
        localrule: True
        conda:
            CONDA_ENV
        params:
            figures=figures,
            style=settings.plots.model_dump(),
            code=code("figures", *PACKAGE.glob("plots/*.py")),
        script:
            "../../scripts/figures.py"


rule tables:
    input:
        paths_in(RESULTS),
    output:
        TABLES,
    log:
        "logs/tables.log",
    localrule: True
    conda:
        CONDA_ENV
    params:
        results=RESULTS,
        code=code("tables", *bundle.ROOT.glob("resources/published/*.yaml")),
    script:
        "../../scripts/tables.py"


use rule tables as coverage_table with:
    input:
        "results/analysis/coverage.nc",
    output:
        "results/tables/coverage.csv",
    log:
        "logs/coverage_table.log",
    localrule: True
    params:
        results={"coverage": "results/analysis/coverage.nc"},


rule report:
    input:
        results=paths_in(RESULTS),
        tables=TABLES,
        figures=expand("{stem}.{kind}", stem=FIGURES, kind=["png", "pdf"]),
    output:
        "results/report.html",
    log:
        "logs/report.log",
    localrule: True
    conda:
        CONDA_ENV
    params:
        results=RESULTS,
        figures={stem: figure["plot"] for stem, figure in FIGURES.items()},
        cell_line=study.cell_line,
        left_out=plan.left_out,
        config=settings.model_dump(mode="json"),
        code=code("report", *bundle.ROOT.glob("workflow/report/*.*")),
    script:
        "../../scripts/report.py"
