rule ingest:
    input:
        # Saving the file again is no change; the digest of its values says what is.
        ancient(study.file),
        RECORDS,
    output:
        "results/measurements.nc",
    log:
        "logs/ingest.log",
    localrule: True
    conda:
        CONDA_ENV
    params:
        options=study.reader_options,
        data=digest(([r[:-1] for r in study.measurements.readings], study.measurements.units)),
        code=code("ingest"),
    script:
        "../../scripts/ingest.py"
