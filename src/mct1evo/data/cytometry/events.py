"""One file's events, compensated and gated, as the few numbers that a study needs."""

import re
from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from functools import cache
from typing import Any

import numpy as np

from mct1evo.data.cytometry.cell_table import CellTable, read_cell_table
from mct1evo.data.cytometry.cleaning import FEWEST_EVENTS, Mask, scatter_of, single_cells
from mct1evo.data.cytometry.detector import detector_settings
from mct1evo.data.cytometry.fcs import Dataset, FcsError, read_datasets
from mct1evo.data.cytometry.statistics import LEVELS, Summary
from mct1evo.data.cytometry.workspace import in_population
from mct1evo.model.parameters import Array

_MOST_BROKEN = 0.01  # the share of events that may be no numbers
_DOTS, _FARTHEST = 1500, 5
_COMPENSATED = re.compile(r"(?i)(fj)?comp[-_ ]|<.+>$")  # as FlowJo names what it exports

Events = Dataset | CellTable


def datasets_of(content: bytes, text: bool) -> Sequence[Events]:
    return [read_cell_table(content)] if text else read_datasets(content)


def stains_of(content: bytes, *, text: bool) -> dict[str, str]:
    """Return the stain of each channel, by the channel's name."""
    datasets = datasets_of(content, text)
    return {n: s for data in datasets for n, s in zip(data.names, data.stains, strict=True)}


def summarise(
    content: bytes,
    *,
    text: bool,
    channel: str,
    dataset: int | None,
    gates: Any,
    compensate: bool,
    clean: bool,
    workspace: Mapping[str, str] | None,
) -> Summary:
    datasets = datasets_of(content, text)
    data = _choose(datasets, channel, dataset)
    index = _find(data, channel, "data.cytometry.channel")
    values_of, compensation = _compensated(data, index, compensate)
    values = values_of(index)
    kept = np.isfinite(values)
    if kept.mean() < 1 - _MOST_BROKEN:
        raise FcsError(f"{1 - kept.mean():.0%} of its events are not numbers")
    for name, (low, high) in gates.items():
        gated = values_of(_find(data, name, "data.cytometry.gates"))
        kept &= (gated >= (-np.inf if low is None else low)) & (
            gated <= (np.inf if high is None else high)
        )
    gating = [f"gated on {', '.join(gates)}"] * bool(gates)
    if workspace:
        if not isinstance(data, Dataset):
            raise FcsError("data.cytometry.workspace needs FCS files")
        inside, population = in_population(data, workspace)
        kept &= inside
        gating.append(population)
    if kept.sum() < 2:
        setting = "workspace" if workspace else "gates"
        raise FcsError(f"{kept.sum()} of its {len(kept):,} events pass data.cytometry.{setting}")
    if clean:
        gating.append(_clean(data, kept))
    shown = [*scatter_of(data.names).channels, *(_find(data, name, "") for name in gates), index]
    shown = [*dict.fromkeys([*shown, *range(len(data.names))])][: max(2, min(3, len({*shown})))]
    shown = shown if len(shown) > 1 and not kept.all() else []
    dots = _dots([values_of(n) for n in shown], values, kept)
    values, stored = values[kept], data.stored(index)[kept]
    _refuse_transformed(data, index, values)
    if np.abs(values).max() > 1e15:
        raise FcsError("its events are too large to be fluorescence, so we have not decoded it")
    at_top = int((stored >= min(stored.max(), data.top(index) - 1)).sum())
    treatment = [*data.scale(index), compensation, *(gating or ["no gate applied"])]
    if len(datasets) > 1:
        number = next(n for n, other in enumerate(datasets, 1) if other is data)
        treatment.insert(0, f"dataset {number} of {len(datasets)}")
    return Summary(
        events=len(kept),
        kept=len(values),
        at_top=at_top if at_top > 1 else 0,
        mean=float(values.mean()),
        variance=float(values.var(ddof=1)),
        quantiles=np.quantile(np.sort(values), LEVELS).tolist(),
        voltage=detector_settings(data, index, datasets) if isinstance(data, Dataset) else "",
        treatment="; ".join(treatment),
        carried=_carried(values),
        coarse=bool(
            (data.top(index) > 10_000 and np.abs(values).max() < 15)
            or (text and values.min() >= 0 and values.max() < 1024 and not (values % 1).any())
        ),
        axes=[data.names[n] for n in shown],
        dots=dots,
    )


def _clean(data: Events, kept: Mask) -> str:
    """Narrow `kept` to the single, intact cells, and say how."""
    scatter = scatter_of(data.names)
    if not scatter.channels:
        return "not cleaned, for want of forward scatter"
    if kept.sum() < FEWEST_EVENTS:
        return "not cleaned, for want of events"
    on_scale = np.all([data.stored(n) < data.top(n) - 1 for n in scatter.channels], axis=0)
    values = np.column_stack([data.linear(n) for n in scatter.channels])
    kept[kept.copy()] = single_cells(values[kept], on_scale[kept], 1 + (scatter.side is not None))
    doubt = " (with no pulse height or width, doublets may remain)" * (scatter.pulse is None)
    return f"cleaned by {', '.join(data.names[n] for n in scatter.channels)}{doubt}"


def _dots(channels: list[Array], values: Array, kept: Mask) -> list[list[float]]:
    """Evenly spaced events, and the brightest, which matter most to the variance."""
    if not channels:
        return []
    rows = np.union1d(np.arange(0, len(kept), len(kept) // _DOTS + 1), np.argsort(values)[-10:])
    table = np.column_stack([*(channel[rows] for channel in channels), kept[rows]])
    return [[float(f"{value:.4g}") for value in row] for row in table if np.isfinite(row).all()]


def _carried(values: Array) -> list[float]:
    """The five farthest events, or the farthest in a thousand if those carry far more."""
    squares = np.sort((values - values.mean()) ** 2)[::-1]
    shares = np.cumsum(squares) / (squares.sum() or 1)
    few, more = (min(n, len(values)) for n in (_FARTHEST, max(_FARTHEST, len(values) // 1000)))
    count = more if shares[more - 1] > 2 * shares[few - 1] else few
    return [count, float(shares[count - 1])]


def _refuse_transformed(data: Events, index: int, values: Array) -> None:
    """flowCore marks a file that it has transformed, and notes each channel's new range."""
    if data.keywords.get("transformation", "").lower() == "custom":
        top = values.max()
        with suppress(ValueError):
            top = float(data.keywords.get(f"flowcore_p{index + 1}rmax", ""))
        if top < 5000:  # asinh and logicle end below 20, and FlowJo's biexponential at 4096
            raise FcsError(
                f"{data.names[index]!r} has been transformed by other software, so it is not on "
                "a linear scale; use the cytometer's own file"
            )


def _matches(data: Events, name: str) -> list[int]:
    """By the detector's name, or else the stain's. "FL1#2" is the second of that name."""
    for fold in (str, str.casefold):
        for labels in (data.names, data.stains):
            if found := [n for n, label in enumerate(labels) if fold(label) == fold(name.strip())]:
                return found
    numbered = re.fullmatch(r"(.+)#([1-9]\d*)", name)
    return _matches(data, numbered[1])[int(numbered[2]) - 1 :][:1] if numbered else []


def listed(data: Events) -> str:
    pairs = zip(data.names, data.stains, strict=True)
    return ", ".join(repr(n) + f" ({s!r})" * (s not in ("", n)) for n, s in pairs)


def _find(data: Events, name: str, setting: str) -> int:
    found = _matches(data, name)
    if not found:
        raise FcsError(f"no channel {name!r}, which {setting} names; it has {listed(data)}")
    if len(found) > 1:
        raise FcsError(f"{len(found)} channels are called {name!r}; in {setting}, write '{name}#1'")
    return found[0]


def _choose(datasets: Sequence[Events], channel: str, number: int | None) -> Events:
    if number and number > len(datasets):
        raise FcsError(f"data.cytometry.dataset is {number}, but it holds {len(datasets)}")
    having = [
        data
        for n, data in enumerate(datasets, 1)
        if number in (None, n) and _matches(data, channel)
    ]
    if len(having) > 1:
        raise FcsError(
            f"{len(having)} datasets have {channel!r}; set data.cytometry.dataset, such as 1"
        )
    if having:
        return having[0]
    lists = [f"dataset {n} has {listed(data)}" for n, data in enumerate(datasets[:3], 1)]
    there = "; ".join(lists) if len(datasets) > 1 else f"it has {listed(datasets[0])}"
    where = f" in dataset {number}" if number and len(datasets) > 1 else ""
    raise FcsError(f"no channel {channel!r}{where}, which data.cytometry.channel names; {there}")


def _compensated(data: Events, index: int, wanted: bool) -> tuple[Callable[[int], Array], str]:
    """A channel's events from its number, and what was done to that of the marker."""
    linear = cache(data.linear)
    text = next(filter(None, map(data.keywords.get, ("spillover", "spill"))), None)
    if _COMPENSATED.match(data.names[index]):
        return linear, "compensated already, by the software that exported it"
    if not wanted:
        offer = " (data.cytometry.compensate would apply the file's matrix)" if text else ""
        return linear, f"not compensated{offer}"
    if text is None:
        raise FcsError("data.cytometry.compensate is on, but it holds no spillover matrix")
    channels, unmixing = _unmixing(data, text)

    def compensated(channel: int) -> Array:
        if channel not in channels:
            return linear(channel)
        weights = zip(channels, unmixing[:, channels.index(channel)], strict=True)
        return np.sum([weight * linear(source) for source, weight in weights if weight], axis=0)

    if index in channels:
        return compensated, "compensated with the file's matrix"
    return compensated, "not compensated, as the file's matrix leaves the channel out"


def _unmixing(data: Events, text: str) -> tuple[list[int], Array]:
    """Row i of a spillover matrix is what dye i gives in each detector."""
    count, *fields = (field.strip() for field in text.strip(",").split(","))
    try:
        labels, numbers = fields[: int(count)], fields[int(count) :]
        if len(numbers) == 2 * len(labels) ** 2:  # written with decimal commas
            numbers = list(map(".".join, zip(numbers[::2], numbers[1::2], strict=True)))
        matrix = np.array(numbers, float).reshape(len(labels), len(labels))
        numbered = {str(n + 1): [n] for n in range(len(data.names))}  # as Beckman names them
        channels = [
            n for (n,) in (_matches(data, name) or numbered.get(name, []) for name in labels)
        ]
        if np.linalg.cond(matrix) < 1e8 and len(set(channels)) == len(channels):
            return channels, np.linalg.inv(matrix)
    except ValueError:
        pass
    raise FcsError("its spillover matrix is damaged; turn data.cytometry.compensate off")
