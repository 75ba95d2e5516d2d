"""All that touches Snakemake, processes and the terminal.

It changes two things about a plain workflow:

1. Records decide what is due, where Snakemake would go by timestamps. `rules` describes a job,
   `freshness` holds it against the `records` of its results, and `timestamps` tells Snakemake.
2. Scripts run in long-lived `workers`, where `script:` would start Python for each job.
   `executing` hands a job to one as a `task`.

`study_run` joins the two, and is all that a Snakefile uses. `launch` starts Snakemake for
`mct1evo run`, which shows the run through `terminal`.
"""
