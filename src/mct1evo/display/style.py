"""One style for every figure: sizes, colours, and axes that carry their units."""

from collections.abc import Mapping, Sequence
from contextlib import AbstractContextManager
from itertools import cycle
from math import ceil
from string import ascii_uppercase
from typing import Any

import matplotlib as mpl
import numpy as np
from matplotlib.axes import Axes
from matplotlib.axis import Axis
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from matplotlib.text import Text
from matplotlib.ticker import FixedFormatter, FuncFormatter, LogLocator, MaxNLocator, NullLocator

from mct1evo.data.measurements import UNNAMED_CELL_LINE
from mct1evo.display.fonts import prefer_lean_fonts
from mct1evo.display.marker import renaming
from mct1evo.display.powers import power_of_ten
from mct1evo.model.quantities import OBSERVABLES, PAPERS_MARKER, parameter

PAGE_WIDTH = 7.2  # inches: two columns of a journal

# Okabe and Ito's palette, which readers with any colour vision can tell apart.
BLUE, VERMILLION, GREEN, _, _, SKY = COLOURS = (
    "#0072B2",
    "#D55E00",
    "#009E73",
    "#CC79A7",
    "#E69F00",
    "#56B4E9",
)
GREY = "#777777"
MARKERS = "os^Dv<"

# The power of ten that an axis counts in, unless the style is given a study's own.
_EXPONENTS = {"cells": 6, "mct1": 3, "mct1_variance": 6}
_EXPERIMENTS: list[str] = []  # a study's, so that each has one colour in all figures


def house_style(
    *,
    dpi: int,
    font_size: float,
    exponents: Mapping[str, int] | None = None,
    experiments: Sequence[str] = (),
) -> AbstractContextManager[None]:
    prefer_lean_fonts()
    _EXPONENTS.update(exponents or {})
    _EXPERIMENTS[:] = experiments
    settings: dict[Any, Any] = {
        "font.size": font_size,
        "figure.titlesize": "large",
        "axes.titlesize": "medium",
        "axes.titlelocation": "left",
        "axes.titley": 1.0,  # searching for the title's place is slow
        "axes.spines.top": False,
        "axes.spines.right": False,
        "axes.linewidth": 0.6,
        "axes.formatter.useoffset": False,
        "xtick.labelsize": "small",
        "ytick.labelsize": "small",
        "legend.fontsize": "small",
        "legend.title_fontsize": "small",
        "legend.frameon": False,
        "lines.linewidth": 1.3,
        "lines.markersize": 3.5,
        "errorbar.capsize": 2,
        "figure.dpi": dpi,  # the layout and the PNG then share their measurements of text
        "pdf.fonttype": 42,  # journals ask for fonts that stay text
    }
    return mpl.rc_context(settings)


def panels(
    count: int, columns: int, title: str, *, height: float = 1.9
) -> tuple[Figure, list[Axes]]:
    """A page-wide figure. It grows with the font, so that the text keeps its room."""
    rows, zoom = ceil(count / columns), max(1, mpl.rcParams["font.size"] / 8)
    figure = Figure((PAGE_WIDTH * zoom, (rows * height + 0.6) * zoom), layout="constrained")
    FigureCanvasAgg(figure)
    figure.suptitle(title)
    grid = figure.add_gridspec(rows, columns)
    axes = [figure.add_subplot(grid[index]) for index in range(count)]
    for ax in axes:
        ax.xaxis.set_major_locator(MaxNLocator(5, steps=[1, 2, 5, 10]))
        ax.yaxis.set_major_locator(MaxNLocator(5, steps=[1, 2, 5, 10]))
        ax.spines[:].set_in_layout(False)  # the tick labels reach further, and measuring is slow
    return figure, axes


def letter(axes: list[Axes]) -> None:
    for ax, mark in zip(axes, cycle(ascii_uppercase)):
        ax.set_title(rf"$\bf{{{mark}}}$  {ax.get_title('left')}")


def legend_entries(axes: list[Axes]) -> tuple[list[Any], list[str]]:
    """The handles and labels of these panels, with each label once."""
    entries: dict[str, Any] = {}
    for ax in axes:
        for handle, label in zip(*ax.get_legend_handles_labels(), strict=True):
            entries.setdefault(label, handle)
    return list(entries.values()), list(entries)


def shared_legend(figure: Figure, axes: list[Axes], columns: int = 4) -> None:
    figure.legend(*legend_entries(axes), loc="outside lower center", ncols=columns)


def with_marker(figure: Figure, marker: str, kept: list[str]) -> Figure:
    if marker != PAPERS_MARKER:
        renamed = renaming(plain(marker), map(plain, kept))
        for axis in figure.findobj(Axis):  # it writes its labels anew at each drawing
            if isinstance(labels := axis.get_major_formatter(), FuncFormatter | FixedFormatter):
                axis.set_major_formatter(lambda *tick, own=labels: renamed(own(*tick)))
        for text in figure.findobj(Text):
            text.set_text(renamed(text.get_text()))
    return figure


def freeze_layout(figure: Figure) -> Figure:
    """Lay the figure out once, where each saved format would do it again."""
    if engine := figure.get_layout_engine():
        engine.execute(figure)
    figure.set_layout_engine(None)
    return figure


def plain(text: Any) -> str:
    """A user's text, which matplotlib must not read as mathematics or hide from a legend."""
    shown = str(text).replace("$", r"\$")
    return f" {shown}" if shown.startswith("_") else shown


def colour(index: int) -> str:
    return COLOURS[index % len(COLOURS)]


def marker(index: int) -> str:
    return MARKERS[index % len(MARKERS)]


def look_of(experiment: str) -> dict[str, Any]:
    if experiment not in _EXPERIMENTS:
        _EXPERIMENTS.append(experiment)
    index = _EXPERIMENTS.index(experiment)
    return {"color": colour(index), "marker": marker(index + index // len(COLOURS))}


def of_line(cell_line: str, title: str) -> str:
    if cell_line == UNNAMED_CELL_LINE:
        return title[0].upper() + title[1:]
    return f"{plain(cell_line)}, {title}"


def ramp(count: int) -> Any:
    """Colours for ordered things, such as days."""
    return mpl.colormaps["viridis"](np.linspace(0, 0.88, count))


def scale(observable: str) -> float:
    return 10.0 ** _EXPONENTS.get(observable, 0)


def symbols(names: Any) -> list[str]:
    return [f"${parameter(name).symbol}$" for name in names]


def axis_unit(observable: str) -> str:
    exponent = _EXPONENTS.get(observable)
    factor = f"{power_of_ten(exponent)} " if exponent else ""
    return factor + OBSERVABLES[observable].unit.replace("^2", "²")


def observable_label(name: str) -> str:
    meaning = OBSERVABLES[name].meaning
    return f"{meaning[0].upper()}{meaning[1:]} ({axis_unit(name)})"


def parameter_label(variable: Any) -> str:
    """Of a parameter in a dataset."""
    unit = "" if variable.units == "1" else f" ({plain(variable.units)})"
    return f"${parameter(variable.name).symbol}$" + unit


def short_number(value: float, _: Any = None) -> str:
    if value == 0 or 1e-3 <= abs(value) < 1e6:
        return f"{value:.6g}".replace("-", "−")
    digits, exponent = f"{value:.5e}".split("e")
    return (f"{float(digits):g}×".replace("-", "−") + power_of_ten(int(exponent))).removeprefix(
        "1×"
    )


def number_axis(
    ax: Axes, which: str, lower: float, upper: float, *, log: bool, ticks: int = 3
) -> None:
    """A few short ticks over this range. A log axis that spans little is drawn as a linear one."""
    log = log and lower > 0 and upper > 12 * lower
    ax.set(**{f"{which}scale": "log" if log else "linear", f"{which}lim": (lower, upper)})
    axis = ax.xaxis if which == "x" else ax.yaxis
    long = not log and upper < 1e-3  # labels with a power of ten: room for three at most
    steps = [1, 2, 3, 4, 5, 10] if long else [1, 2, 5, 10]
    few_decades = log and upper < 10**1.9 * lower
    axis.set_major_locator(
        LogLocator(subs=(1, 3) if few_decades else (1,), numticks=ticks + 2)
        if log
        else MaxNLocator(ticks - long, steps=steps, min_n_ticks=2)
    )
    axis.set_minor_locator(NullLocator())
    axis.set_major_formatter(FuncFormatter(short_number))
