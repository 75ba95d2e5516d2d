# What the rules use. They are plain rules, but for two things.
#
# `**tracked(...)` holds a rule's inputs, so that contents decide what is due, and not timestamps.
# A job is due if its params, an input, or any code that its script imports is not what made its
# outputs. It takes:
#
#     script       the rule's script, by its path in this repository
#     bundled      other files of this repository that the script reads, as glob patterns
#     data_files   the lab's files. Saving one again is no change, so a param must digest its values
#     other names  results, as under any `input:`. The script finds them in `snakemake.input`
#
# `run_script(...)` stands for `script:`, which would spend seconds on imports for each job. The
# script runs in a worker that outlives it, and gets the usual global `snakemake`.
#
# A param `solver` that a script does not read names the solver of its input, so that an edit to
# the other solver does not rerun it. `**request(seconds, ...)` turns a job's expected seconds into
# the time and memory that it asks of a cluster.

import sys

from mct1evo.analyses.scope import files
from mct1evo.display.data_sets import CLEANED, ESTIMATED
from mct1evo.model.errors import StudyError
from mct1evo.model.problem import EXACT, Problem
from mct1evo.model.quantities import MEANINGS_FILE
from mct1evo.running.command import OWN_RULES
from mct1evo.running.study_run import RUN, StudyRun
from mct1evo.running.workers import WORKERS
from mct1evo.study.plan import Plan, calls, paths_in
from mct1evo.study.reading import files_of, reader_options
from mct1evo.study.study import Study


rule config_file:
    """Tells where a module's prefix or a storage plugin puts the study."""
    input:
        "config/config.yaml",


# `config` holds the overlays from --configfile and --config; they go on top of config/config.yaml.
try:
    study_run = StudyRun(workflow, rules)
    study = Study.open(study_run.home, config.get("mct1evo", config))
    plan = Plan(study)  # the figures and tables that these data and settings allow
except (StudyError, OSError) as error:
    sys.exit(f"error: {error}")
settings = study.config  # the config, merged and checked
scope = plan.scope  # the calibrations that can be fitted, with their problems and points
study_run.executor.config.update(seed=settings.seed, naming=study.naming())
tracked, request, run_script = study_run.tracked, study_run.request, study_run.run_script
if study_run.engine.is_main:
    for note in [*plan.left_out, *plan.cautions]:
        logger.warning(f"note: {note}")

# The least priority of the reproduction's jobs, so that its page comes before all else. Those
# that others wait for have more.
FIRST = 10
OWN_RULE_FILES = list(study_run.home.absolute().glob(OWN_RULES))
# Each rule states them itself, as global ones would bind a workflow that includes ours.
WILDCARDS = {
    "calibration": "|".join(scope.calibrations),
    "source": "|".join(scope.sources),  # of a parameter set: published or refit
    "family": "posterior|explanations",  # a model as it is written, or as a verdict widens it
    "data_folder": f"(?:{ESTIMATED}/|{CLEANED}/)?",  # empty for the measurements
    "model": r"\w+",
    **dict.fromkeys(["first", "last", "run", "number", "replicates"], "[0-9]+"),
}


envvars:
    RUN,


if study_run.launched:  # a parent workflow keeps its own handlers

    onstart:
        WORKERS.stop_on_signals()
