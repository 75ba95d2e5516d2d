"""The readings of the samples that name an FCS file, and what the user should know of them."""

import hashlib
import os
from contextlib import suppress
from pathlib import Path
from typing import Any

from mct1evo.data.cytometry.cache import MAX_FILE_BYTES, summary_of
from mct1evo.data.cytometry.statistics import Summary
from mct1evo.data.formats.sheet import quote
from mct1evo.data.measurements import Distribution, Reading
from mct1evo.data.tables.convert import to_reading
from mct1evo.data.tables.entries import Entry
from mct1evo.data.tables.options import Options
from mct1evo.data.tables.values import rounded
from mct1evo.model.errors import InputError

_DEFAULTS: dict[str, Any] = {"channel": None, "dataset": None, "gates": {}, "compensate": False}
_DEFAULTS |= {"clean": False, "workspace": None}
_TEXT = (".csv", ".tsv", ".txt")
_MANY_AT_TOP = 0.01
_FEW_EVENTS = 200
_FEW_KEPT = 0.25  # of a file's events, after cleaning
_MOST_CARRIED = 1 / 3  # of a variance, by a few events


def with_cytometry(
    readings: list[Reading], entries: list[Entry], options: Options
) -> tuple[list[Reading], list[Distribution], list[str]]:
    """A sample's file gives its mct1 and mct1_variance, in place of any that are typed."""
    samples = [e for e in entries if e.column.known and e.column.name == "cytometry"]
    settings = _DEFAULTS | dict(options.cytometry)
    settings.pop("folder", None)
    typed = [r for r in readings if r.observable in ("mct1", "mct1_variance")]
    if not samples:
        if settings["channel"]:
            options.note(options.file, "data.cytometry is not used, as no column names FCS files")
        return readings, [], []
    if not settings["channel"]:
        names = ", ".join(
            map(repr, channels_of(str(samples[0].cell), samples[0].table.sheet.file, options))
        )
        cause = "set data.cytometry.channel to the channel of MCT1" + f"; it has {names}" * bool(
            names
        )
        if not readings:
            raise samples[0].error(f"{samples[0].cell}: {cause}")
        options.note(
            samples[0].place, f"the files of this column are passed over; to read them, {cause}"
        )
        return readings, [], []

    found = [(entry, *_read(entry, settings, options)) for entry in samples]
    _note_treatment(found, settings, options)
    measured = [
        to_reading(entry, name, rounded(value))
        for entry, _, summary in found
        for name, value in (("mct1", summary.mean), ("mct1_variance", summary.variance))
    ]
    replaced = {reading[:5] for reading in measured}
    if first := next((reading for reading in typed if reading[:5] in replaced), None):
        options.note(first.place, "where a sample has an FCS file, its typed MCT1 is passed over")
    if first := next((reading for reading in typed if reading[:5] not in replaced), None):
        options.note(
            first.place, "typed MCT1 is fitted with that of FCS files; is it on their scale?"
        )
    distributions = [
        Distribution(e.cell_line, e.experiment, e.day, e.replicate, summary, path)
        for e, path, summary in found
    ]
    kept = [reading for reading in readings if reading[:5] not in replaced]
    return (
        kept + measured,
        sorted(distributions, key=lambda distribution: distribution[:4]),
        _cautions(found),
    )


def _path_of(name: str, table: str, options: Options, *more: Path) -> Path:
    """Beside the table that names it, or else in data.cytometry.folder."""
    home = Path(table).parent
    folders = [home, home / (options.cytometry.get("folder") or ""), *more]
    paths = [folder / name.replace("\\", "/") for folder in folders]
    return next(filter(os.path.exists, paths), paths[1])


def channels_of(name: str, table: str, options: Options) -> dict[str, str]:
    """The channels of a sample's file, with their stains. None if it cannot be read."""
    from mct1evo.data.cytometry.events import datasets_of

    path = _path_of(name, table, options)
    with suppress(OSError, ValueError):
        if path.is_file() and path.stat().st_size <= MAX_FILE_BYTES:
            datasets = datasets_of(path.read_bytes(), path.suffix.lower() in _TEXT)
            return {n: s for data in datasets for n, s in zip(data.names, data.stains, strict=True)}
    return {}


def _workspace(entry: Entry, sample: Path, options: Options) -> dict[str, str] | None:
    """With its digest, so that a kept summary lapses when a gate is moved."""
    if not (given := options.cytometry.get("workspace")):
        return None
    path = _path_of(given["file"], entry.table.sheet.file, options, Path(options.folder))
    if not path.is_file():
        raise options.error(f"data.cytometry.workspace: there is no file {path}")
    digest = hashlib.sha256(path.read_bytes()).hexdigest()
    return {**given, "file": str(path), "digest": digest, "sample": sample.name}


def _read(entry: Entry, settings: dict[str, Any], options: Options) -> tuple[Path, Summary]:
    if not isinstance(entry.cell, str):
        raise InputError(f"{entry.place}: {quote(entry.cell)} is not the name of an FCS file")
    path = _path_of(entry.cell, entry.table.sheet.file, options)
    own = {"text": path.suffix.lower() in _TEXT, "workspace": _workspace(entry, path, options)}
    try:
        summary = summary_of(path, settings | own)
    except OSError as error:
        way_out = "; if the files are elsewhere, set data.cytometry.folder"
        cause = f"{error.strerror}{way_out * isinstance(error, FileNotFoundError)}"
        raise InputError(f"{entry.place}: {path} cannot be read: {cause}") from None
    except ValueError as error:
        raise InputError(f"{entry.place}: {path}: {error}") from None
    if summary.mean < 0:
        raise InputError(
            f"{entry.place}: {path}: the mean of {settings['channel']!r} is {summary.mean:.4g}, "
            "but mct1 cannot be negative; check the channel and the compensation"
        )
    return path, summary


def _cautions(found: list[tuple[Entry, Path, Summary]]) -> list[str]:
    carried = sorted(
        (summary.carried[::-1], path.name, summary.treatment)
        for _, path, summary in found
        if summary.kept >= _FEW_EVENTS and summary.carried[1] > _MOST_CARRIED
    )
    if not carried:
        return []
    (share, count), name, treatment = carried[-1]
    others = (
        f" A few carry over a third of it in {len(carried) - 1} more of the {len(found)} files."
        * (len(carried) > 1)
    )
    remedy = "set data.cytometry.clean to true, or " * ("cleaned" not in treatment)
    return [
        f"In {name}, {count:.0f} events make {share:.0%} of the variance of MCT1.{others} The "
        "verdict rests on that variance. If they are clumps or other strays, "
        f"{remedy}leave them out with data.cytometry.gates."
    ]


def _note_treatment(
    found: list[tuple[Entry, Path, Summary]], settings: dict[str, Any], options: Options
) -> None:
    channel, summaries = repr(settings["channel"]), [summary for _, _, summary in found]
    for treatment in dict.fromkeys(summary.treatment for summary in summaries):
        alike = [summary for summary in summaries if summary.treatment == treatment]
        kept, events = [s.kept for s in alike], sum(s.events for s in alike)
        each = f", {min(kept):,} to {max(kept):,} a file" * (min(kept) < max(kept))
        options.note(
            options.file,
            f"MCT1 is {channel} of {len(alike)} file{'s' * (len(alike) > 1)}: {treatment}; "
            f"{sum(kept):,} of {events:,} events kept{each}",
        )
    if len(voltages := sorted({summary.voltage for summary in summaries} - {""})) > 1:
        options.note(
            options.file,
            f"the voltage of {channel} differs between files ({', '.join(voltages[:5])}), "
            "so a change in MCT1 may be the instrument's",
        )
    first_places: dict[tuple[float, float], str] = {}
    for entry, path, summary in found:
        if summary.at_top > _MANY_AT_TOP * summary.kept:
            options.note(
                entry.place,
                f"{summary.at_top / summary.kept:.1%} of the events of {path.name} are at the top "
                "of the scale, so its mean and variance are too low",
            )
        if summary.kept < _FEW_EVENTS:
            options.note(entry.place, f"{path.name} gives only {summary.kept} events")
        if "cleaned by" in summary.treatment and summary.kept < _FEW_KEPT * summary.events:
            share = f"{summary.kept / summary.events:.0%}"
            options.note(entry.place, f"only {share} of {path.name} is kept; look at its gate")
        if summary.coarse:
            options.note(
                entry.place,
                f"{channel} of {path.name} ends at {summary.quantiles[-1]:.4g}, as a logarithmic "
                "or display scale would; the model needs linear values",
            )
        first = first_places.setdefault((summary.mean, summary.variance), entry.place)
        if first != entry.place:
            options.note(entry.place, f"{path.name} has the same events as the file at {first}")
