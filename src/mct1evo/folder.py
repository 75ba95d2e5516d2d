"""Study folders: make one, and run the workflow in it."""

import shutil
import subprocess
import sys
from collections.abc import Sequence
from pathlib import Path

from mct1evo import bundle
from mct1evo.model.errors import InputError

PROFILES = bundle.ROOT / "workflow" / "profiles"
PROFILE_FLAGS = ("--profile", "--workflow-profile")
CORE_FLAGS = ("-c", "--cores", "-j", "--jobs", "-e", "--executor", *PROFILE_FLAGS)


def init(folder: str | Path) -> None:
    """Write a study to edit: the config with its overlays, and the paper's measurements."""
    sources = [
        *sorted((bundle.ROOT / bundle.CONFIG).parent.glob("*.yaml")),
        bundle.ROOT / bundle.WORKBOOK,
    ]
    copies = {source: Path(folder, source.relative_to(bundle.ROOT)) for source in sources}
    try:
        for copy in copies.values():
            if copy.exists() or copy.is_symlink():
                raise InputError(f"{copy}: exists already, so nothing was written")
        for source, copy in copies.items():
            copy.parent.mkdir(parents=True, exist_ok=True)
            shutil.copyfile(source, copy)
    except OSError as error:
        raise InputError(f"{error.filename}: cannot be written: {error.strerror}") from None


def run(*options: str, folder: str | Path = ".") -> int:
    """Run the workflow with these Snakemake options, and return its exit status."""
    return subprocess.run(snakemake_command(options, folder), cwd=folder, check=False).returncode


def snakemake_command(options: Sequence[str], folder: str | Path = ".") -> list[str]:
    words = [word for option in options for word in _split(option)]
    if not (Path(folder, bundle.CONFIG).exists() or {"-d", "--directory"} & {*words}):
        raise InputError(
            f"{Path(folder, bundle.CONFIG)}: not found; `mct1evo init DIR` makes a study"
        )
    for index, flag in enumerate(words[:-1]):
        if (
            flag in PROFILE_FLAGS
            and words[index + 1] == "slurm"
            and not Path(folder, "slurm").exists()
        ):
            words[index + 1] = str(PROFILES / "slurm")
    ours = [f"--snakefile={bundle.ROOT / 'Snakefile'}"]
    if "--workflow-profile" not in words:
        ours.append(f"--workflow-profile={PROFILES / 'default'}")
    if not any(word.startswith(CORE_FLAGS) for word in words):
        ours.append("--cores=all")
    return [sys.executable, "-m", "snakemake", *ours, *words]


def _split(option: str) -> list[str]:
    ours = option.partition("=")[0] in (*PROFILE_FLAGS, "--directory")
    return option.split("=", 1) if ours else [option]
