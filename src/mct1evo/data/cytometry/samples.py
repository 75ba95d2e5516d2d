"""The readings of the samples that name an FCS file, and what the user should know of them."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

from mct1evo.data.cytometry.cache import summary_of
from mct1evo.data.cytometry.statistics import Summary
from mct1evo.data.formats.sheet import quote
from mct1evo.data.measurements import Distribution, Reading
from mct1evo.data.tables.convert import to_reading
from mct1evo.data.tables.entries import Entry
from mct1evo.data.tables.options import Options
from mct1evo.data.tables.values import rounded
from mct1evo.model.errors import InputError

_DEFAULTS: dict[str, Any] = {"channel": None, "dataset": None, "gates": {}, "compensate": False}
_TEXT = (".csv", ".tsv", ".txt")
_MANY_AT_TOP = 0.01
_FEW_EVENTS = 200


def with_cytometry(
    readings: list[Reading], entries: list[Entry], settings: Mapping[str, Any], options: Options
) -> tuple[list[Reading], list[Distribution]]:
    """A sample's file gives its mct1 and mct1_variance, in place of any that are typed."""
    samples = [e for e in entries if e.column.known and e.column.name == "cytometry"]
    settings = _DEFAULTS | dict(settings)
    home = Path(options.file).parent
    folders = [home, home / (settings.pop("folder", None) or "")]
    typed = [r for r in readings if r.observable in ("mct1", "mct1_variance")]
    if not samples:
        if settings["channel"]:
            options.note(options.file, "data.cytometry is not used, as no column names FCS files")
        return readings, []
    if not settings["channel"] and (
        typed or not str(samples[0].cell).lower().endswith((".fcs", ".lmd", *_TEXT))
    ):
        options.note(
            samples[0].place, "FCS files are passed over, as data.cytometry.channel is not set"
        )
        return readings, []

    found = [(entry, *_read(entry, folders, settings)) for entry in samples]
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
    return kept + measured, sorted(distributions, key=lambda distribution: distribution[:4])


def _read(entry: Entry, folders: list[Path], settings: dict[str, Any]) -> tuple[Path, Summary]:
    if not isinstance(entry.cell, str):
        raise InputError(f"{entry.place}: {quote(entry.cell)} is not the name of an FCS file")
    path, elsewhere = (folder / entry.cell.replace("\\", "/") for folder in folders)
    try:
        path = path if path.exists() else elsewhere
        summary = summary_of(path, settings | {"text": path.suffix.lower() in _TEXT})
    except OSError as error:
        way_out = "; if the files are elsewhere, set data.cytometry.folder, such as ../raw"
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


def _note_treatment(
    found: list[tuple[Entry, Path, Summary]], settings: dict[str, Any], options: Options
) -> None:
    channel, summaries = repr(settings["channel"]), [summary for _, _, summary in found]
    gates = f"gated on {', '.join(settings['gates'])}" if settings["gates"] else "no gate applied"
    for treatment in dict.fromkeys(summary.treatment for summary in summaries):
        alike = [summary for summary in summaries if summary.treatment == treatment]
        kept, events = [s.kept for s in alike], sum(s.events for s in alike)
        each = f", {min(kept):,} to {max(kept):,} a file" * (min(kept) < max(kept))
        options.note(
            options.file,
            f"MCT1 is {channel} of {len(alike)} file{'s' * (len(alike) > 1)}: {treatment}; "
            f"{gates}; {sum(kept):,} of {events:,} events kept{each}",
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
        first = first_places.setdefault((summary.mean, summary.variance), entry.place)
        if first != entry.place:
            options.note(entry.place, f"{path.name} has the same events as the file at {first}")
