"""The `mct1evo` command. Results go to standard output, all else to standard error."""

import gc
import re
import sys
import warnings
from functools import reduce
from pathlib import Path
from typing import Annotated, Any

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


Entries = Annotated[
    list[str] | None,
    typer.Option("--set", "--config", help="A setting, as data.units.day=h; repeatable."),
]


def _settings(overlays: list[Path] | None, entries: list[str] | None) -> dict[str, Any]:
    from mct1evo.study.command_line import setting
    from mct1evo.study.loading import merged

    return reduce(merged, map(setting, entries or []), settings_of(overlays))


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
    file: Annotated[
        Path | None, typer.Argument(help="An xlsx, xls, ods or text file; by default the study's.")
    ] = None,
    overlays: Overlays = None,
    entries: Entries = None,
    plot: Annotated[Path | None, typer.Option(help="Draw what was read to this PNG file.")] = None,
) -> None:
    """Print a measurements file as understood, in model units, as CSV."""
    # Not through mct1evo.check, whose dataset takes longer to import than all the rest.
    from mct1evo.display.csv_text import csv_text
    from mct1evo.study.checking import checked

    study = checked(".", _settings(overlays, entries), file)
    if plot:
        from mct1evo.commands.plot import plot as draw

        draw(study, plot)
    readings = study.measurements.readings
    sys.stdout.write(csv_text(readings[0]._fields[:6], (reading[:6] for reading in readings)))


for _command in COMMANDS:
    app.command()(_command)


@app.command()
def init(
    folder: Annotated[Path, typer.Argument(metavar="DIR")],
    data: Annotated[Path | None, typer.Option(help="Your measurements, not the paper's.")] = None,
    overlays: Overlays = None,
    entries: Entries = None,
    yes: Annotated[bool, typer.Option("--yes", help="Ask nothing, even in a terminal.")] = False,
) -> None:
    """Write a study folder that is ready to run: the config and the measurements.

    In a terminal it shows how it reads your file, and asks about whatever is open.
    """
    from mct1evo.data.formats.sheet import ReadingError
    from mct1evo.study.starting import check_free, first_options

    settings = given = _settings(overlays, entries)
    if data and not yes and sys.stdin.isatty() and sys.stderr.isatty():
        from mct1evo.commands.interview.conversation import interview

        check_free(folder)
        if not first_options(settings)["tables"]:
            settings = interview(data, settings)
    try:
        mct1evo.init(folder, data=data, settings=settings)
    except StudyError as error:
        from mct1evo.commands.drafting import draft_text
        from mct1evo.study.yaml_text import rewritten

        advice = []
        if settings is not given:
            sys.stdout.write(rewritten("data: {}", settings))
            advice.append("Your answers were printed, to give as a --configfile")
        if re.search(r"\b(data|experiments)\.\w", str(error).partition(": ")[2]):
            advice.append("init takes a setting as --set KEY=VALUE, or in a --configfile")
        if data and isinstance(error, ReadingError) and (draft := draft_text(data, settings)):
            sys.stdout.write(draft)
            advice.append("Finish the draft that was printed, and give it as a --configfile")
            advice.append("In a terminal, init asks instead")
        raise StudyError(". ".join([str(error), *advice])) from None
    print(f"Wrote a study in {folder}. Call `mct1evo run` there.", file=sys.stderr)


@app.command(context_settings={"allow_extra_args": True, "ignore_unknown_options": True})
def run(context: typer.Context) -> None:
    """Run the study in the current folder. Options and targets go to Snakemake.

    For instance: --cores 4, --dry-run, --verbose, --configfile config/quick.yaml, --profile slurm.
    """
    from mct1evo.running.command import snakemake_options

    # Not context.args, which drops the `--` that ends a list of config files.
    words, asked = snakemake_options(sys.argv[sys.argv.index(str(context.info_name)) + 1 :])
    from mct1evo.running.launch import launch

    sys.exit(launch(words, asked))


def main() -> None:
    gc.set_threshold(200_000)  # the collector would walk all that the imports create, many times
    sys.stdout.reconfigure(encoding="utf-8")  # type: ignore[union-attr]
    warnings.formatwarning = lambda message, *_, **__: f"warning: {message}\n"
    try:
        app()
    except StudyError as error:
        sys.exit(f"error: {error}")
