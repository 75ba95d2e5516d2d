# The study, from the workbook to the report. docs/code.md is a guide to it.

import sys

from mct1evo.analyses import ANALYSES
from mct1evo.analyses.scope import files
from mct1evo.data import bundle
from mct1evo.model.errors import StudyError
from mct1evo.study import engine
from mct1evo.study.dependencies import code, modules_of
from mct1evo.study.plan import Plan, calls, paths_in
from mct1evo.study.resources import CONDA_ENV, request
from mct1evo.study.reading import files_of, reader_options
from mct1evo.study.study import Study

engine.install()

# `config` holds the overlays from --configfile and --config; they go on top of config/config.yaml.
try:
    study = Study.open(".", config)
    plan = Plan(study)
except StudyError as error:
    sys.exit(f"error: {error}")
settings, scope = study.config, plan.scope
config["seed"] = settings.seed
for note in [*plan.left_out, *plan.cautions] * workflow.is_main_process:
    logger.warning(f"note: {note}")


wildcard_constraints:
    calibration="|".join(scope.calibrations),
    source="|".join(scope.sources),
    first="[0-9]+",
    last="[0-9]+",


for stage in ("report", *ANALYSES, "paper"):

    include: f"workflow/rules/{stage}.smk"


rule all:
    default_target: True
    input:
        rules.report.output,
