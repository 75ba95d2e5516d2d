"""The `mct1evo` command. Results go to standard output, all else to standard error."""

import gc
import json
import math
import re
import sys
import warnings
from functools import reduce
from pathlib import Path
from typing import Annotated, Any

import typer

import mct1evo
from mct1evo.model.errors import StudyError

app = typer.Typer(
    help="How glucose-starved breast cancer cells evolve their MCT1 expression.\n\n"
    "Commands use the study in the current folder, or the paper's study if there is none.",
    add_completion=False,
    no_args_is_help=True,
    pretty_exceptions_enable=False,
)


Overlays = Annotated[
    list[Path] | None, typer.Option("--configfile", help="An overlay on the config; repeatable.")
]


def _settings(overlays: list[Path] | None) -> dict[str, Any]:
    from mct1evo.data.yaml_file import read_mapping
    from mct1evo.study.loading import merged

    return reduce(merged, map(read_mapping, overlays or []), {})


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
def simulate(
    parameters: Annotated[
        str, typer.Argument(metavar="SET", help="A published set's name, or a YAML or JSON file.")
    ],
    experiment: Annotated[str | None, typer.Option(help="By default the config's first.")] = None,
    solver: Annotated[str, typer.Option(help="exact or grid.")] = "exact",
    overlays: Overlays = None,
) -> None:
    """Print the five observables for days 0 to 5, as CSV."""
    from mct1evo.display.tables import frame_text

    run = mct1evo.simulate(
        parameters, experiment=experiment, solver=solver, settings=_settings(overlays)
    )
    sys.stdout.write(frame_text(run.to_dataframe().reset_index()))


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

    study = Study.open(".", _settings(overlays), data=file)
    for note in remarks(study):
        warnings.warn(note, stacklevel=1)
    readings = study.measurements.readings
    sys.stdout.write(csv_text(readings[0]._fields[:6], (reading[:6] for reading in readings)))


@app.command()
def fit(
    calibration: Annotated[str, typer.Argument(help="A calibration of the config, such as full.")],
    data: Annotated[Path | None, typer.Option(help="Measurements in place of the study's.")] = None,
    overlays: Overlays = None,
) -> None:
    """Fit one calibration, and print R and the parameters as JSON."""
    from mct1evo.model.labels import parameters_of

    result = mct1evo.fit(calibration, data=data, settings=_settings(overlays))
    # JSON has no infinity, and a G_star that is left out means the same.
    parameters = {n: value for n, value in parameters_of(result).items() if math.isfinite(value)}
    print(json.dumps({"R": float(result.R), "parameters": parameters}, indent=2))


@app.command()
def sample(
    calibration: Annotated[str, typer.Argument(help="A calibration of the config, such as full.")],
    data: Annotated[Path | None, typer.Option(help="Measurements in place of the study's.")] = None,
    overlays: Overlays = None,
) -> None:
    """Sample one calibration's posterior, and print its log evidence and 95% intervals as JSON."""
    from mct1evo.model.intervals import QUANTILES

    result = mct1evo.sample(calibration, data=data, settings=_settings(overlays))
    points = result[["tau", "sigma", *result.parameter.values]].quantile(
        QUANTILES, ("chain", "draw")
    )
    found = {
        "log_evidence": float(result.log_evidence),
        "error": float(result.log_evidence_error),
        "converged": bool(result.converged),
        "parameters": {name: points[name].values.tolist() for name in result.parameter.values},
    }
    for level in ("tau", "sigma"):
        found[level] = dict(
            zip(result.quantity.values, points[level].values.T.tolist(), strict=True)
        )
    print(json.dumps(found, indent=2))


@app.command()
def export(
    calibration: Annotated[str, typer.Argument(help="A calibration of the config, such as full.")],
    destination: Annotated[Path, typer.Argument(metavar="DIR")],
    data: Annotated[Path | None, typer.Option(help="Measurements in place of the study's.")] = None,
    overwrite: Annotated[bool, typer.Option("--overwrite", help="Replace an export.")] = False,
    overlays: Overlays = None,
) -> None:
    """Fit one calibration, and write it as a PEtab problem with an SBML model."""
    result = mct1evo.export(
        calibration, destination, overwrite=overwrite, data=data, settings=_settings(overlays)
    )
    index = destination / "problem.yaml"
    print(f"Wrote {index}. At its nominal values, R = {float(result.R):.6g}.", file=sys.stderr)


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
    from mct1evo.study.loading import merged, setting

    settings = reduce(merged, map(setting, entries or []), _settings(overlays))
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
