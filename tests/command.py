"""What `workflows.command` runs, in a fork of a process that has loaded these libraries."""

import os
import signal
import sys

LIBRARIES = [
    "mct1evo.cli",
    "mct1evo.running.launch",
    "mct1evo.study.plan",
    "netCDF4",
    "numba",
    "openpyxl",
    "pandas",
    "pydantic.main",
    "rich.live",
    "snakemake.cli",
    "snakemake_executor_plugin_slurm",
    "snakemake_storage_plugin_fs",
    "typer",
    "xarray",
]


def run_command(words, folder, source, logs, environment):
    signal.alarm(1800)
    for stream, log in enumerate(logs, 1):
        os.dup2(os.open(log, os.O_WRONLY | os.O_APPEND | os.O_CREAT), stream)
    os.chdir(folder)
    os.environ.clear()
    os.environ.update(environment)
    sys.path.insert(0, source)
    if not __import__("mct1evo").__file__.startswith(source + os.sep):
        for name in [name for name in sys.modules if name.partition(".")[0] == "mct1evo"]:
            del sys.modules[name]
    sys.argv = ["mct1evo", *words]
    __import__("mct1evo.__main__")
