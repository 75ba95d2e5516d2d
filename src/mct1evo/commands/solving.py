"""The commands that solve the model."""

import json
import math
import sys
from pathlib import Path
from typing import Annotated, Any

import typer

import mct1evo
from mct1evo.commands.options import Overlays, settings_of


def simulate(
    parameters: Annotated[
        str, typer.Argument(metavar="SET", help="A published set's name, or a YAML or JSON file.")
    ],
    experiment: Annotated[str | None, typer.Option(help="By default the config's first.")] = None,
    variant: Annotated[str | None, typer.Option(help="One of the config's variants.")] = None,
    solver: Annotated[str, typer.Option(help="exact or grid.")] = "exact",
    overlays: Overlays = None,
) -> None:
    """Print the five observables for days 0 to 5, as CSV."""
    from mct1evo.display.tables import frame_text

    run = mct1evo.simulate(
        parameters,
        experiment=experiment,
        variant=variant,
        solver=solver,
        settings=settings_of(overlays),
    )
    sys.stdout.write(frame_text(run.to_dataframe().reset_index()))


def fit(
    calibration: Annotated[str, typer.Argument(help="A calibration of the config, such as full.")],
    data: Annotated[Path | None, typer.Option(help="Measurements in place of the study's.")] = None,
    overlays: Overlays = None,
) -> None:
    """Fit one calibration, and print R and the parameters as JSON."""
    from mct1evo.model.labels import parameters_of, variant_in

    result = mct1evo.fit(calibration, data=data, settings=settings_of(overlays))
    # JSON has no infinity, and a G_star that is left out means the same.
    parameters = {n: value for n, value in parameters_of(result).items() if math.isfinite(value)}
    named = {"variant": variant["name"]} if (variant := variant_in(result)) else {}
    print(json.dumps({"R": float(result.R), **named, "parameters": parameters}, indent=2))


def sample(
    calibration: Annotated[str, typer.Argument(help="A calibration of the config, such as full.")],
    data: Annotated[Path | None, typer.Option(help="Measurements in place of the study's.")] = None,
    overlays: Overlays = None,
) -> None:
    """Sample one calibration's posterior, and print its log evidence and 95% intervals as JSON."""
    from mct1evo.model.intervals import QUANTILES

    result = mct1evo.sample(calibration, data=data, settings=settings_of(overlays))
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


def verdict(
    data: Annotated[Path | None, typer.Option(help="Measurements in place of the study's.")] = None,
    overlays: Overlays = None,
) -> None:
    """Weigh the explanations, and print the ruling on signalling and on fluctuation as JSON."""
    from mct1evo.study.study import Study

    worded = Study.open(".", settings_of(overlays), data=data).worded
    result, found = mct1evo.verdict(data=data, settings=settings_of(overlays)), dict[str, Any]()

    def plain(value: Any) -> Any:
        return None if math.isnan(value) else value.item()

    limits = json.loads(result.upper_limits)
    for name in result.mechanism.values.tolist():
        own = result.sel(mechanism=name)
        found[name] = {"ruling": own.ruling.item(), "probability": plain(own.mechanism_probability)}
        found[name] |= {k: worded(own[k].item()) for k in ("reason", "caveat") if own[k].item()}
        found[name] |= {"upper_limits": limits[name]} if name in limits else {}
    keys = ("log_evidence", "error", "probability", "converged", "lost", "set_aside")
    found["explanations"] = {
        name: {key: plain(result[key].sel(explanation=name)) for key in keys}
        for name in result.explanation.values.tolist()
    }
    print(json.dumps(found, indent=2))


def export(
    calibration: Annotated[str, typer.Argument(help="A calibration of the config, such as full.")],
    destination: Annotated[Path, typer.Argument(metavar="DIR")],
    data: Annotated[Path | None, typer.Option(help="Measurements in place of the study's.")] = None,
    overwrite: Annotated[bool, typer.Option("--overwrite", help="Replace an export.")] = False,
    overlays: Overlays = None,
) -> None:
    """Fit one calibration, and write it as a PEtab problem with an SBML model."""
    result = mct1evo.export(
        calibration, destination, overwrite=overwrite, data=data, settings=settings_of(overlays)
    )
    index = destination / "problem.yaml"
    print(f"Wrote {index}. At its nominal values, R = {float(result.R):.6g}.", file=sys.stderr)


COMMANDS = (simulate, fit, sample, verdict, export)
