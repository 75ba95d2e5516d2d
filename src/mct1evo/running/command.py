"""Run the workflow in a study folder."""

import subprocess
import sys
from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path

from yaml import YAMLError

from mct1evo.data import bundle
from mct1evo.data.yaml_file import from_yaml, read_mapping
from mct1evo.model.errors import InputError, about

PROFILE_FLAGS = ("--profile", "--workflow-profile")
CORE_FLAGS = ("-c", "--cores", "-j", "--jobs", "-e", "--executor", *PROFILE_FLAGS)
LIST_FLAGS = {
    "--configfile": "--configfile",
    "--configfiles": "--configfile",
    "--config": "--config",
    "-C": "--config",
}


def run(*options: str, folder: str | Path = ".") -> int:
    """Run the workflow with these Snakemake options, and return its exit status."""
    words = snakemake_options(options, folder)
    command = [sys.executable, "-P", "-m", "mct1evo.running.launch", *words]
    with subprocess.Popen(command, cwd=folder) as process:
        try:
            return process.wait()
        except KeyboardInterrupt:  # a notebook interrupts its kernel alone
            process.terminate()
            process.wait()
            raise


def snakemake_options(options: Sequence[str], folder: str | Path = ".") -> list[str]:
    words, lists = _sort_out(options)
    if not (Path(folder, bundle.CONFIG).exists() or {"-d", "--directory"} & {*words}):
        missing = Path(folder, bundle.CONFIG)
        raise InputError(f"{missing}: not found; `mct1evo init DIR` makes a study")
    # Snakemake meets a mistake in these with a traceback.
    for overlay in lists["--configfile"]:
        read_mapping(Path(folder, overlay))
    for entry in lists["--config"]:
        if "=" not in entry or not entry.partition("=")[0].isidentifier():
            raise InputError(f"--config {entry}: write seed=2, or 'fitting={{starts: 3}}'")
        with about(f"--config {entry.partition('=')[0]}"), suppress(YAMLError, RecursionError):
            from_yaml(entry.partition("=")[2])
    for index, flag in enumerate(words[:-1]):
        if flag in PROFILE_FLAGS and words[index + 1] == "slurm":
            words[index + 1] = str(bundle.ROOT / "workflow/profiles/slurm")
    ours = [word for flag, values in lists.items() if values for word in (flag, *values)]
    ours.append(f"--snakefile={bundle.ROOT / 'Snakefile'}")
    if "--workflow-profile" not in words:
        ours.append(f"--workflow-profile={bundle.ROOT / 'profiles/default'}")
    if not any(word.startswith(CORE_FLAGS) for word in words):
        ours.append("--cores=all")
    return [*ours, *words]


def _sort_out(options: Sequence[str]) -> tuple[list[str], dict[str, list[str]]]:
    """The other words, and all overlays. Of a repeated flag, Snakemake would keep only the last."""
    words: list[str] = []
    lists: dict[str, list[str]] = {"--configfile": [], "--config": []}
    taking = words
    for option in options:
        flag, _, value = option.partition("=")
        if flag in LIST_FLAGS:
            taking = lists[LIST_FLAGS[flag]]
            taking += [value] if value else []
        elif flag.startswith("-"):
            taking = words
            words += (
                [flag, value] if value and flag in (*PROFILE_FLAGS, "--directory") else [option]
            )
        else:
            taking.append(option)
    return words, lists
