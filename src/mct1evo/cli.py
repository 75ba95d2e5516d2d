"""The `mct1evo` command. Results go to standard output, all else to standard error."""

import gc
import re
import sys
import warnings
from functools import reduce
from pathlib import Path
from typing import Annotated

import typer

import mct1evo
from mct1evo.commands.options import Overlays, settings_of
from mct1evo.commands.solving import COMMANDS
from mct1evo.model.errors import StudyError

app = typer.Typer(
    help="How glucose-starved breast cancer cells evolve their MCT1 expression.\n\n"
    "Commands use the study in the current folder, or the paper's study if there is none.",
    add_completion=False,
    no_args_is_help=True,
    pretty_exceptions_enable=False,
)


def _print_version(wanted: bool) -> None:
    if wanted:
        print(f"mct1evo {mct1evo.__version__}")
        raise typer.Exit


@app.callback()
def _options(
    _: Annotated[
        bool, typer.Option("--version", callback=_print_version, help="Print the version.")
    ] = False,
) -> None:
    pass


@app.command()
def check(
    file: Annotated[Path, typer.Argument(help="An xlsx, CSV or TSV file.")],
    overlays: Overlays = None,
) -> None:
    """Print a measurements file as understood, in model units, as CSV."""
    # Not through mct1evo.check, whose dataset takes longer to import than all the rest.
    from mct1evo.display.csv_text import csv_text
    from mct1evo.study.cautions import remarks
    from mct1evo.study.study import Study

    study = Study.open(".", settings_of(overlays), data=file)
    for note in remarks(study):
        warnings.warn(note, stacklevel=1)
    readings = study.measurements.readings
    sys.stdout.write(csv_text(readings[0]._fields[:6], (reading[:6] for reading in readings)))


for _command in COMMANDS:
    app.command()(_command)


@app.command()
def init(
    folder: Annotated[Path, typer.Argument(metavar="DIR")],
    data: Annotated[Path | None, typer.Option(help="Your measurements, not the paper's.")] = None,
    overlays: Overlays = None,
    entries: Annotated[
        list[str] | None,
        typer.Option("--set", "--config", help="A setting, as data.units.day=h; repeatable."),
    ] = None,
) -> None:
    """Write a study folder that is ready to run: the config and the measurements."""
    from mct1evo.study.command_line import setting
    from mct1evo.study.loading import merged

    settings = reduce(merged, map(setting, entries or []), settings_of(overlays))
    try:
        mct1evo.init(folder, data=data, settings=settings)
    except StudyError as error:
        if not re.search(r"\b(data|experiments)\.\w", str(error).partition(": ")[2]):
            raise
        raise StudyError(
            f"{error}. init takes a setting as --set KEY=VALUE, or in a --configfile"
        ) from None
    print(f"Wrote a study in {folder}. Call `mct1evo run` there.", file=sys.stderr)


@app.command(context_settings={"allow_extra_args": True, "ignore_unknown_options": True})
def run(context: typer.Context) -> None:
    """Run the study in the current folder. Options and targets go to Snakemake.

    For instance: --cores 4, --dry-run, --verbose, --configfile config/quick.yaml, --profile slurm.
    """
    from mct1evo.study.folder import snakemake_options

    # Not context.args, which drops the `--` that ends a list of config files.
    words = snakemake_options(sys.argv[sys.argv.index(str(context.info_name)) + 1 :])
    from mct1evo.study.launch import launch

    sys.exit(launch(words))


def main() -> None:
    gc.set_threshold(200_000)  # the collector would walk all that the imports create, many times
    sys.stdout.reconfigure(encoding="utf-8")  # type: ignore[union-attr]
    warnings.formatwarning = lambda message, *_, **__: f"warning: {message}\n"
    try:
        app()
    except StudyError as error:
        sys.exit(f"error: {error}")
