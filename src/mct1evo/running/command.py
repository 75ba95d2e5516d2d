"""Snakemake's command line for a study folder."""

import os
import re
import subprocess
import sys
from argparse import ArgumentParser, Namespace
from collections.abc import Sequence
from contextlib import suppress
from itertools import chain
from pathlib import Path

from platformdirs import site_config_path, user_config_path
from yaml import YAMLError

from mct1evo.data import bundle
from mct1evo.data.yaml_file import from_yaml, read_mapping
from mct1evo.model.errors import InputError, about

OWN_RULES = "rules.smk"  # in a study folder
PROFILE_FLAGS = ("--profile", "--workflow-profile")
LIST_FLAGS = (("--configfile", "--configfiles"), ("--config", "-C"))
# Each job that ends makes the scheduler wake once more in every timespan, by default a second, and
# weigh all waiting jobs again. Only a cluster needs the limit.
NO_RATE_LIMIT = "--max-jobs-per-timespan=1000000/1d"


def run(*options: str, folder: str | Path = ".") -> int:
    """Run the workflow with these Snakemake options, and return its exit status."""
    snakemake_options(options, folder)  # a mistake is raised in the caller's process
    command = [sys.executable, "-P", "-m", "mct1evo", "run", *options]
    with subprocess.Popen(command, cwd=folder) as process:
        try:
            return process.wait()
        except KeyboardInterrupt:  # a notebook interrupts its kernel alone
            process.terminate()
            process.wait()
            raise


def snakemake_options(
    options: Sequence[str], folder: str | Path = "."
) -> tuple[list[str], Namespace]:
    """Our defaults, the user's words, and what overrules those. Then what the user asked for."""
    words: list[str] = []
    for option in options:
        takes_words = option.partition("=")[0] in chain(PROFILE_FLAGS, *LIST_FLAGS)
        words += option.split("=", 1) if takes_words else [option]
        if words[-2:] in ([flag, "slurm"] for flag in PROFILE_FLAGS):
            words[-1] = str(bundle.ROOT / "workflow/profiles/slurm")
    end = words.index("--") if "--" in words else len(words)
    _check(asked := _read(words[:end]), Path(folder))
    first, last = [f"--snakefile={bundle.ROOT / 'Snakefile'}"], []
    if not asked.workflow_profile:  # as flags, or Snakemake would name the profile in every run
        defaults = read_mapping(bundle.ROOT / "profiles/default/config.yaml").items()
        first += [f"--{flag}" if value is True else f"--{flag}={value}" for flag, value in defaults]
        first.append("--workflow-profile=none")
    if not (asked.cores or asked.jobs or asked.executor or asked.profile or asked.workflow_profile):
        first.append("--cores=all")
    if asked.may_submit:  # or a job of a killed run may remove a later run's result
        last.append("--keep-incomplete")
    else:
        first.append(NO_RATE_LIMIT)
    if not Path(folder, asked.directory or "", OWN_RULES).exists():  # the records know all the rest
        last += ["--rerun-triggers=mtime", "--ignore-incomplete"]
    # Of a repeated flag, Snakemake keeps only the last.
    last += ["--configfile", *asked.configfile] if asked.configfile else []
    last += ["--config", *asked.config] if asked.config else []
    last += [] if asked.logger else ["--logger=mct1evo"]
    if "--verbose" in words:  # its debugging messages take a second one
        words[words.index("--verbose")] = "--nolock"  # some flag, as it may end a list
    return [*first, *words[:end], *last, *words[end:]], asked


def _read(words: list[str]) -> Namespace:
    """Those of Snakemake's flags that concern us. It is for Snakemake to find fault with them."""
    parser = ArgumentParser(add_help=False)
    for flags in LIST_FLAGS:
        parser.add_argument(*flags, nargs="*", action="extend", default=[])
    for names in ("--directory -d", "--executor -e", "--cores -c", "--jobs -j", *PROFILE_FLAGS):
        parser.add_argument(*names.split(), nargs="?")
    for flag in ("--unlock", "--verbose", "--lint", "--logger"):
        parser.add_argument(flag, nargs="?", const=True)
    asked = parser.parse_known_args(words)[0]
    profile = asked.profile or asked.workflow_profile or os.environ.get("SNAKEMAKE_PROFILE")
    asked.may_submit = asked.executor != "local" and bool(asked.executor or profile)
    asked.logger = asked.logger or bool(profile and _names_a_logger(profile))
    return asked


def _names_a_logger(profile: str) -> bool:
    """Our flag would take its place."""
    places = (Path(), user_config_path("snakemake"), site_config_path("snakemake"))
    files = [f for at in places for f in (at / profile, *(at / profile).glob("*.yaml"))]
    return any(re.search(b"(?m)^logger:", f.read_bytes()) for f in files if f.is_file())


def _check(asked: Namespace, folder: Path) -> None:
    if not (asked.directory or (folder / bundle.CONFIG).exists()):
        raise InputError(f"{folder / bundle.CONFIG}: not found; `mct1evo init DIR` makes a study")
    # Snakemake meets a mistake in these with a traceback.
    for overlay in asked.configfile:
        read_mapping(folder / overlay)
    for entry in asked.config:
        key, equals, value = entry.partition("=")
        if not (equals and key.isidentifier()):
            raise InputError(f"--config {entry}: write seed=2, or 'fitting={{starts: 3}}'")
        with about(f"--config {key}"), suppress(YAMLError, RecursionError):
            from_yaml(value)
