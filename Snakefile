# The study, from the workbook to the report. docs/code.md is a guide to it.

import sys

from mct1evo.analyses import ANALYSES
from mct1evo.analyses.scope import files
from mct1evo.data import bundle
from mct1evo.model.errors import StudyError
from mct1evo.running.command import OWN_RULES
from mct1evo.running.dependencies import code, modules_of
from mct1evo.running.steps import RUN, Steps
from mct1evo.study.plan import Plan, calls, paths_in
from mct1evo.study.reading import files_of, reader_options
from mct1evo.study.study import Study


rule config_file:
    """Tells where a module's prefix or a storage plugin puts the study."""
    input:
        "config/config.yaml",


# `config` holds the overlays from --configfile and --config; they go on top of config/config.yaml.
try:
    steps = Steps(workflow, rules)
    study = Study.open(steps.home, config.get("mct1evo", config))
    plan = Plan(study)
except (StudyError, OSError) as error:
    sys.exit(f"error: {error}")
settings, scope, steps.seed = study.config, plan.scope, study.config.seed
tracked, request, perform = steps.tracked, steps.request, steps.perform
KNOWN = {"calibration": "|".join(scope.calibrations), "source": "|".join(scope.sources)}
KNOWN |= {"first": "[0-9]+", "last": "[0-9]+"}
for note in [*plan.left_out, *plan.cautions] * steps.engine.is_main:
    logger.warning(f"note: {note}")


envvars:
    RUN,


if steps.launched:  # a parent workflow keeps its own handlers

    onstart:
        steps.stop_on_signals()


for stage in ("report", *ANALYSES, "paper"):

    include: f"workflow/rules/{stage}.smk"


OWN = list(steps.home.absolute().glob(OWN_RULES))
for own_rules in OWN:

    include: own_rules


rule all:
    default_target: True
    input:
        rules.report.output,
        rules.own.input if OWN else [],
