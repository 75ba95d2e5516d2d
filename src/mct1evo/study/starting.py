"""A new study folder, for the paper's measurements or for a lab's file."""

import json
import re
import warnings
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from mct1evo.data import bundle
from mct1evo.data.late_start import from_first_samples
from mct1evo.data.reader import read_measurements
from mct1evo.data.yaml_file import read_mapping
from mct1evo.model.errors import InputError
from mct1evo.model.quantities import OBSERVABLES
from mct1evo.study.first_config import TEMPLATE, first_config
from mct1evo.study.loading import load_config
from mct1evo.study.reading import reader_options
from mct1evo.study.study import Settings
from mct1evo.study.yaml_text import rewritten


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
    source, copy = Path(data or bundle.ROOT / bundle.WORKBOOK), bundle.WORKBOOK
    if data:
        copy = copy.with_name(re.sub(r"[^\w.-]+", "_", source.name))
    notes: list[str] = []
    if data or settings:
        # Through JSON, since YAML would write a tuple or a date as something else.
        overlay = json.loads(json.dumps(dict(settings or {}), default=str))
        config = _config_for(source, overlay, notes)
        config["data"]["file"] = copy.as_posix()
        _point_to_fcs_files(config["data"]["cytometry"], source, Path(folder), notes)
        files[bundle.CONFIG] = rewritten(_template_for(config), config).encode()
    _write(
        {Path(folder, name): text for name, text in (files | {copy: source.read_bytes()}).items()}
    )
    for note in notes:
        warnings.warn(note, stacklevel=2)


def _point_to_fcs_files(cytometry: Settings, source: Path, study: Path, notes: list[str]) -> None:
    """They are too large to copy. A relative path lets a study that holds them be moved."""
    if cytometry and cytometry["channel"]:
        place, study = (source.parent / (cytometry["folder"] or "")).resolve(), study.resolve()
        inside = place.is_relative_to(study)
        cytometry["folder"] = str(".." / place.relative_to(study) if inside else place)
        notes.append(f"The FCS files are not copied: data.cytometry.folder points to {place}.")


def _template_for(config: Settings) -> str:
    """The comments on the first experiment are on any lab's first."""
    text, first = TEMPLATE.read_text("utf-8"), next(iter(config["experiments"]))
    if config["experiments"].keys() & read_mapping(TEMPLATE)["experiments"].keys():
        return text
    return re.sub(
        r"(?<=\nexperiments:\n  )\w+", lambda _: json.dumps(first, ensure_ascii=False), text
    )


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


def _config_for(file: Path, overlay: Settings, notes: list[str]) -> Settings:
    options = reader_options(load_config(TEMPLATE, {"data": overlay.get("data", {})}))
    named = overlay.get("experiments")
    names = [name for name in named if named[name] is not None] if isinstance(named, dict) else []
    options["experiment"] = next(iter(names), "culture")
    measurements = read_measurements(file, **options | {"started": None})
    # Beside an experiment with a day 0, one without is taken to branch off it.
    if all(r.day > 0 for r in measurements.readings if r.observable in OBSERVABLES):
        own = {n: named[n] for n in names if isinstance(named[n], dict)} if named else {}
        follows = {name: str(own[name]["follows"]) for name in own if own[name].get("follows")}
        started = [name for name in own if own[name].get("initial")]
        measurements = from_first_samples(measurements, started, follows)
    return first_config(file, measurements, overlay, notes)
