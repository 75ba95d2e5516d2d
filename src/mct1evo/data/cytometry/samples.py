"""The readings of the samples that name an FCS file, and what the user should know of them."""

import hashlib
import os
from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path
from typing import Any, NamedTuple

from mct1evo.data.cytometry.cache import stains_in, summary_of
from mct1evo.data.cytometry.channels import marker_of, only_channel
from mct1evo.data.cytometry.statistics import Summary
from mct1evo.data.formats.sheet import quote
from mct1evo.data.measurements import Distribution, Reading
from mct1evo.data.tables.convert import to_reading
from mct1evo.data.tables.entries import Entry
from mct1evo.data.tables.options import Options
from mct1evo.data.tables.values import rounded
from mct1evo.model.errors import InputError
from mct1evo.model.quantities import PAPERS_MARKER

_DEFAULTS: dict[str, Any] = {"channel": None, "dataset": None, "gates": {}, "compensate": False}
_DEFAULTS |= {"clean": False, "workspace": None}
_TEXT = (".csv", ".tsv", ".txt")
_MANY_AT_TOP = 0.01
_FEW_EVENTS = 200
_FEW_KEPT = 0.25  # of a file's events, after cleaning
_MOST_CARRIED = 1 / 3  # of a variance, by a few events


class Cytometry(NamedTuple):
    """All readings, and what the samples' files add to them."""

    readings: list[Reading]
    distributions: Sequence[Distribution] = ()
    cautions: Sequence[str] = ()
    channel: str | None = None  # that was read
    marker: str | None = None  # if a setting or the channel names it


def with_cytometry(readings: list[Reading], entries: list[Entry], options: Options) -> Cytometry:
    """A sample's file gives its mct1 and mct1_variance, in place of any that are typed."""
    samples = [e for e in entries if e.column.known and e.column.name == "cytometry"]
    channel = options.cytometry.get("channel")
    if not samples:
        if channel:
            options.note(options.file, "data.cytometry is not used, as no column names FCS files")
        return Cytometry(readings, marker=options.marker or marker_of(channel or "", {}))
    first = samples[0]
    stains = channels_of(str(first.cell), first.table.sheet.file, options)
    if channel:
        return _from_channel(channel, stains, readings, samples, options)
    cause = "set data.cytometry.channel to the marker's channel"
    cause += f"; it has {', '.join(map(repr, stains))}" if stains else ""
    # A study that runs without its files keeps its readings, and so its results.
    is_free = not readings or (options.is_new and not _typed(readings))
    if is_free and (channel := only_channel(stains, options.marker)):
        options.note(first.place, f"{channel!r} is read, as no other channel can be the marker's")
        try:
            return _from_channel(channel, stains, readings, samples, options)
        except InputError as error:
            if not readings:
                raise
            options.notes[-1] = str(error)
    if not readings:
        raise first.error(f"{first.cell}: {cause}")
    options.note(first.place, f"the files of this column are passed over; to read them, {cause}")
    return Cytometry(readings, marker=options.marker)


def _typed(readings: list[Reading]) -> list[Reading]:
    return [r for r in readings if r.observable in ("mct1", "mct1_variance")]


def _from_channel(
    channel: str,
    stains: dict[str, str],
    readings: list[Reading],
    samples: list[Entry],
    options: Options,
) -> Cytometry:
    settings = _DEFAULTS | dict(options.cytometry) | {"channel": channel}
    settings.pop("folder", None)
    named, typed = options.marker or marker_of(channel, stains), _typed(readings)
    marker = named or PAPERS_MARKER
    found = [(entry, *_read(entry, settings, options)) for entry in samples]
    _note_treatment(found, repr(channel), marker, options)
    measured = [
        to_reading(entry, name, rounded(value))
        for entry, _, summary in found
        for name, value in (("mct1", summary.mean), ("mct1_variance", summary.variance))
    ]
    replaced = {reading[:5] for reading in measured}
    if first := next((reading for reading in typed if reading[:5] in replaced), None):
        options.note(
            first.place, f"where a sample has an FCS file, its typed {marker} is passed over"
        )
    if first := next((reading for reading in typed if reading[:5] not in replaced), None):
        options.note(
            first.place, f"typed {marker} is fitted with that of FCS files; is it on their scale?"
        )
    distributions = [
        Distribution(e.cell_line, e.experiment, e.day, e.replicate, summary, path)
        for e, path, summary in found
    ]
    kept = [reading for reading in readings if reading[:5] not in replaced]
    return Cytometry(
        kept + measured,
        sorted(distributions, key=lambda distribution: distribution[:4]),
        [*_changed_settings(found, repr(channel), marker), *_carried_variance(found, marker)],
        channel,
        named,
    )


def _path_of(name: str, table: str, options: Options, *more: Path) -> Path:
    """Beside the table that names it, or else in data.cytometry.folder."""
    home = Path(table).parent
    folders = [home, home / (options.cytometry.get("folder") or ""), *more]
    paths = [folder / name.replace("\\", "/") for folder in folders]
    return next(filter(os.path.exists, paths), paths[1])


def channels_of(name: str, table: str, options: Options) -> dict[str, str]:
    """The channels of a sample's file, with their stains. None if it cannot be read."""
    path = _path_of(name, table, options)
    with suppress(OSError, ValueError):
        return stains_in(path, path.suffix.lower() in _TEXT)
    return {}


def _workspace(entry: Entry, sample: Path, options: Options) -> dict[str, str] | None:
    """With its digest, so that a kept summary lapses when a gate is moved."""
    if not (given := options.cytometry.get("workspace")):
        return None
    path = _path_of(given["file"], entry.table.sheet.file, options, Path(options.folder))
    if not path.is_file():
        raise options.error(f"data.cytometry.workspace: there is no file {path}")
    digest = hashlib.sha256(path.read_bytes()).hexdigest()
    return {**given, "file": str(path), "digest": digest, "sample": sample.absolute().as_posix()}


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


def _changed_settings(
    found: list[tuple[Entry, Path, Summary]], channel: str, marker: str
) -> list[str]:
    files = {summary.voltage: path.name for _, path, summary in reversed(found) if summary.voltage}
    if len(files) < 2:
        return []
    examples = ", ".join(f"{setting} in {files[setting]}" for setting in sorted(files)[:5])
    return [
        f"The voltage or gain of {channel} differs between files ({examples}), and we cannot undo "
        f"that. A change in {marker} may be the instrument's."
    ]


def _carried_variance(found: list[tuple[Entry, Path, Summary]], marker: str) -> list[str]:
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
        f"In {name}, {count:.0f} events make {share:.0%} of the variance of {marker}.{others} A "
        "model is fitted to that variance. If they are clumps or other strays, "
        f"{remedy}leave them out with data.cytometry.gates."
    ]


def _note_treatment(
    found: list[tuple[Entry, Path, Summary]], channel: str, marker: str, options: Options
) -> None:
    summaries = [summary for _, _, summary in found]
    for treatment in dict.fromkeys(summary.treatment for summary in summaries):
        alike = [summary for summary in summaries if summary.treatment == treatment]
        kept, events = [s.kept for s in alike], sum(s.events for s in alike)
        each = f", {min(kept):,} to {max(kept):,} a file" * (min(kept) < max(kept))
        options.note(
            options.file,
            f"{marker} is {channel} of {len(alike)} file{'s' * (len(alike) > 1)}: {treatment}; "
            f"{sum(kept):,} of {events:,} events kept{each}",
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
