# The study, from the workbook to the report. docs/code.md is a guide to it.

import sys

from mct1evo.model.errors import StudyError
from mct1evo.plan import Plan
from mct1evo.study import Study

# `config` holds the overlays from --configfile and --config; they go on top of config/config.yaml.
try:
    study = Study.open(".", config)
    plan = Plan(study)
except StudyError as error:
    sys.exit(f"error: {error}")
settings = study.config
config["seed"] = settings.seed
for note in plan.left_out * workflow.is_main_process:
    logger.warning(f"note: {note}")


include: "workflow/rules/common.smk"
include: "workflow/rules/recovery.smk"
include: "workflow/rules/outputs.smk"
include: "workflow/rules/figures.smk"
include: "workflow/rules/data.smk"
include: "workflow/rules/fits.smk"
include: "workflow/rules/bootstrap.smk"
include: "workflow/rules/simulations.smk"
include: "workflow/rules/analyses.smk"
include: "workflow/rules/coverage.smk"
include: "workflow/rules/report.smk"


rule all:
    default_target: True
    input:
        rules.report.output,


onsuccess:
    for path in leftovers():
        logger.warning(f"note: {path} is from earlier data or settings")
