"""A new study folder, for the paper's measurements or for a lab's file."""

import json
import os
import re
import warnings
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from mct1evo.data import bundle
from mct1evo.data.late_start import from_first_samples
from mct1evo.data.measurements import Measurements
from mct1evo.data.reader import read_measurements
from mct1evo.data.tables.description import parse_tables
from mct1evo.data.yaml_file import read_mapping
from mct1evo.display.marker import renaming
from mct1evo.model.errors import InputError
from mct1evo.model.quantities import OBSERVABLES, PAPERS_MARKER
from mct1evo.study.first_config import TEMPLATE, first_config
from mct1evo.study.loading import load_config, merged
from mct1evo.study.reading import reader_options
from mct1evo.study.study import Settings
from mct1evo.study.yaml_text import rewritten

FOR_NEW_STUDIES = {"data": {"cytometry": {"clean": True}}}


def init(
    folder: str | Path, *, data: str | Path | None = None, settings: Mapping[str, Any] | None = None
) -> None:
    """Write a study to edit: the config with its overlays, and the measurements.

    They are a copy of `data`, or the paper's. `settings` is an overlay that goes into the config.
    What had to be guessed is a warning.
    """
    if not isinstance(settings or {}, Mapping):
        raise InputError("settings must be a mapping, such as {'seed': 2}")
    files = {p.relative_to(bundle.ROOT): p.read_bytes() for p in TEMPLATE.parent.glob("*.yaml")}
    notes: list[str] = []
    # Through JSON, since YAML would write a tuple or a date as something else.
    overlay = json.loads(json.dumps(dict(settings or {}), default=str))
    overlay = merged(FOR_NEW_STUDIES, overlay)
    named = [t.get("file") for t in first_options(overlay)["tables"]]
    own = data or (named and all(named) and named[0])
    source = Path(own or bundle.ROOT / bundle.WORKBOOK)
    config, copies = merged(read_mapping(TEMPLATE), overlay), {source: bundle.WORKBOOK}
    if data or settings:
        measurements = first_reading(source, overlay)
        if measurements.channel:
            overlay = merged(overlay, {"data": {"cytometry": {"channel": measurements.channel}}})
        elif measurements.marker != PAPERS_MARKER:  # data.columns may name it, and is not kept
            overlay["marker"] = measurements.marker
        config = first_config(source, measurements, overlay, notes)
        renamed = renaming(measurements.marker, [*measurements.own_words(), *measurements.notes])
        notes = [*map(renamed, notes)]
        if own:
            copies = _describe(config["data"], source, measurements)
        config["data"]["file"] = copies[source].as_posix()
        if measurements.distributions:
            home = _names_fcs_files(measurements, source).parent
            notes.append(_point_to_fcs_files(config["data"]["cytometry"], home, Path(folder)))
    files[bundle.CONFIG] = rewritten(_template_for(config), config).encode()
    files |= {copy: file.read_bytes() for file, copy in copies.items()}
    _write({Path(folder, name): content for name, content in files.items()})
    for note in notes:
        warnings.warn(note, stacklevel=2)


def _describe(data: Settings, source: Path, measurements: Measurements) -> dict[Path, Path]:
    """Put the description in place of the hints that led to it. Returns each file's copy."""
    copies: dict[Path, Path] = {}

    def copy_of(file: Path) -> Path:
        file = next((other for other in copies if other.resolve() == file.resolve()), file)
        name = re.sub(r"[^\w.-]+", "_", file.name)
        while file not in copies and name.casefold() in (
            c.name.casefold() for c in copies.values()
        ):
            name = f"_{name}"
        return copies.setdefault(file, bundle.WORKBOOK.with_name(name))

    first, tables = copy_of(source), []
    for table in measurements.tables:
        copy = copy_of(Path(table.get("file") or source))
        rest = {key: value for key, value in table.items() if key != "file"}
        tables.append(rest if copy == first else {"file": copy.as_posix()} | rest)
    data |= {"tables": tables, "tables_for": first.name, "columns": {}, "sheet": None}
    return copies


def _names_fcs_files(measurements: Measurements, source: Path) -> Path:
    for table in parse_tables(measurements.tables):
        if any(meaning.role == "cytometry" for meaning in table.columns.values()):
            return Path(table.file or source)
    return source


def _point_to_fcs_files(cytometry: Settings, home: Path, study: Path) -> str:
    """They are too large to copy. A relative path lets a study that holds them be moved."""
    place, study = (home / (cytometry["folder"] or "")).resolve(), study.resolve()
    inside = place.is_relative_to(study)
    cytometry["folder"] = str(".." / place.relative_to(study) if inside else place)
    if workspace := cytometry["workspace"]:
        found = next(filter(Path.exists, (at / workspace["file"] for at in (home, place, Path()))))
        cytometry["workspace"] = workspace | {"file": os.path.relpath(found.resolve(), place)}
    return f"The FCS files are not copied: data.cytometry.folder points to {place}."


def _template_for(config: Settings) -> str:
    """The comments on the first experiment are on any lab's first."""
    text, first = TEMPLATE.read_text("utf-8"), next(iter(config["experiments"]))
    if config["experiments"].keys() & read_mapping(TEMPLATE)["experiments"].keys():
        return text
    return re.sub(
        r"(?<=\nexperiments:\n  )\w+", lambda _: json.dumps(first, ensure_ascii=False), text
    )


def check_free(folder: str | Path) -> None:
    """Before any question is asked."""
    if (path := Path(folder, bundle.CONFIG)).exists():
        raise InputError(f"{path}: exists already, so nothing was written")


def _write(files: Mapping[Path, bytes]) -> None:
    try:
        # The measurements may be in their place already.
        new = {p: c for p, c in files.items() if p.suffix == ".yaml" or not _holds(p, c)}
        for path in new:
            if path.exists() or path.is_symlink():
                raise InputError(f"{path}: exists already, so nothing was written")
        for path, content in new.items():
            path.parent.mkdir(parents=True, exist_ok=True)
            path.write_bytes(content)
    except OSError as error:
        raise InputError(f"{error.filename}: cannot be written: {error.strerror}") from None


def _holds(path: Path, content: bytes) -> bool:
    return path.is_file() and path.read_bytes() == content


def first_options(overlay: Settings) -> Settings:
    """For the reader, before there is a config."""
    read: Settings = {key: overlay[key] for key in ("data", "marker") if key in overlay}
    options = reader_options(load_config(TEMPLATE, FOR_NEW_STUDIES, read)) | {"is_new": True}
    return options | {"experiment": next(iter(_experiments(overlay)), "culture"), "started": None}


def _experiments(overlay: Settings) -> dict[str, Settings]:
    named = overlay.get("experiments")
    entries = named.items() if isinstance(named, dict) else ()
    return {name: entry for name, entry in entries if isinstance(entry, dict)}


def first_reading(file: Path, overlay: Settings) -> Measurements:
    measurements, own = read_measurements(file, **first_options(overlay)), _experiments(overlay)
    # Beside an experiment with a day 0, one without is taken to branch off it.
    if all(r.day > 0 for r in measurements.readings if r.observable in OBSERVABLES):
        follows = {name: str(own[name]["follows"]) for name in own if own[name].get("follows")}
        started = [name for name in own if own[name].get("initial")]
        measurements = from_first_samples(measurements, started, follows)
    return measurements
