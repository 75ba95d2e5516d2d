rule ingest:
    input:
        # Saving the file again is no change; the digest of its values says what is.
        ancient(study.file),
    output:
        "results/measurements.nc",
    log:
        "logs/ingest.log",
    localrule: True
    conda:
        CONDA_ENV
    params:
        options=reader_options(settings),
        data=plan.analyses["measurements"].digest(scope),
        code=code("ingest"),
    script:
        "../../scripts/ingest.py"
