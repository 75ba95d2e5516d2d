"""What `workflows.command` runs, in a fork of a process that has loaded these libraries."""

import os
import signal
import sys

LIBRARIES = [
    "netCDF4",
    "openpyxl",
    "pandas",
    "pydantic.main",
    "rich.live",
    "snakemake.cli",
    "typer",
]


def run_command(words, folder, source, log, environment):
    signal.alarm(1800)
    for stream in (1, 2):
        os.dup2(os.open(log, os.O_WRONLY | os.O_APPEND), stream)
    os.chdir(folder)
    os.environ.clear()
    os.environ.update(environment)
    sys.path.insert(0, source)
    for name in [name for name in sys.modules if name.partition(".")[0] == "mct1evo"]:
        del sys.modules[name]
    sys.argv = ["mct1evo", *words]
    __import__("mct1evo.__main__")
