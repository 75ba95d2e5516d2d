"""What `workflows.command` runs. A worker does the imports at the top once for all calls."""

import json
import os
import signal
import sys

import openpyxl  # noqa: F401
import pandas  # noqa: F401
import pydantic.main  # noqa: F401
import rich.live  # noqa: F401
import snakemake.cli  # noqa: F401
import typer  # noqa: F401

words, folder, source = json.loads(os.environ.pop("CALL"))
signal.alarm(1800)
os.chdir(folder)
os.environ["PYTHONPATH"] = source
sys.path.insert(0, source)
for name in [name for name in sys.modules if name.partition(".")[0] == "mct1evo"]:
    del sys.modules[name]
sys.argv = ["mct1evo", *words]
__import__("mct1evo.__main__")
