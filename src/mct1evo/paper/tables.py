"""Tables S1 to S3 for a reader: each printed value beside ours, and the misprints marked.

They are laid out from calibration.csv, bounds.csv and bootstrap.csv. Where those have no
`published` rows, as for a lab's own data, they hold our values alone.
"""

import math
from collections.abc import Sequence
from decimal import Decimal
from typing import Any, NamedTuple

import pandas as pd

from mct1evo.display.powers import scientific
from mct1evo.model.quantities import parameter
from mct1evo.paper import published

PRINTED_DIGITS = 6
BIAS_TOLERANCE = 0.01  # in sd; rounding the printed mean and bias does far less


class Cell(NamedTuple):
    text: str
    mark: str = ""  # "unit", "misprint", "bound", "agrees" or "differs"
    correction: str = ""


class Grid(NamedTuple):
    caption: str
    groups: list[tuple[str, int]]  # headings over several columns
    header: list[str]
    blocks: list[list[list[Cell]]]  # of rows that belong together


def optima(sets: pd.DataFrame, bounds: pd.DataFrame, names: Sequence[str]) -> list[Grid]:
    """Lay out these calibrations side by side, with a row for each parameter and one for R."""
    if not names:
        return []
    values = sets.set_index(["source", "calibration"])
    compared = [name for name in names if ("published", name) in values.index]
    held = bounds[bounds.on_bound.fillna("") != ""]
    on_bound = set(zip(held.calibration, held.parameter, strict=True))
    units = dict(zip(bounds.parameter, bounds.unit, strict=True)) | {"R": "1"}
    used = sets[sets.calibration.isin(names)].dropna(axis=1, how="all").columns
    rows = []
    for key in [*_in_papers_order([key for key in values if key in used and key != "R"]), "R"]:
        unit = units.get(key) or parameter(key).unit
        row = [Cell(key), Cell("" if unit == "1" else unit, "unit")]
        for name in names:
            ours = float(values[key]["refit", name])
            cell = Cell(scientific(ours), "bound" if (name, key) in on_bound else "")
            if name in compared:
                printed, right = _printed_optimum(name, key)
                row += [printed, cell, Cell(scientific(ours / right, 2))]
            else:
                row.append(cell)
        rows.append(row)
    columns = {n: ["paper", "ours", "ratio"] if n in compared else ["ours"] for n in names}
    groups = [("", 1), ("", 1), *((name, len(own)) for name, own in columns.items())]
    header = [column for own in columns.values() for column in own]
    caption = "† is on a bound of the search. An empty cell is a mechanism that is off."
    if not compared:
        return [Grid(caption, [], ["Parameter", "Unit", *names], [[row] for row in rows])]
    caption += " The ratio is our refit's value over the paper's, after any correction."
    return [Grid(caption, groups, ["Parameter", "Unit", *header], [[row] for row in rows])]


def statistics(bootstrap: pd.DataFrame, name: str, verdicts: dict[str, str]) -> Grid:
    """Lay out one calibration's bootstrap. `verdicts` judges each parameter's interval."""
    rows = {
        (row["source"], row["parameter"]): row
        for row in bootstrap[bootstrap.calibration == name].to_dict("records")
    }
    compared, blocks = any(source == "published" for source, _ in rows), []
    for key in _in_papers_order(list(dict.fromkeys(key for _, key in rows))):
        paper, ours = rows.get(("published", key)), rows.get(("refit", key))
        block = [[Cell("paper"), *_printed_statistics(paper), Cell("")]] if paper else []
        if ours:
            cells = [Cell(scientific(ours[n])) for n in ("mean", "sd", "bias", "lower", "upper")]
            gap = _width_ratio(ours, paper, verdicts.get(key, "")) if paper else Cell("")
            block.append([Cell("ours"), *cells, gap] if compared else cells)
        blocks.append([[Cell("" if index else key), *row] for index, row in enumerate(block)])
    header = ["Mean", "SD", "Bias", "95% from", "to"]
    caption = f"The refits of {name}. Bias is the optimum less the mean."
    if compared:
        header = ["", *header, "Width, ours over the paper's"]
        caption += " An interval agrees if each end is within half the paper's width of its own."
    return Grid(caption, [], ["Parameter", *header], blocks)


def _in_papers_order(names: list[str]) -> list[str]:
    order = published.printed()["optimum"]["rescue"]
    return [name for name in order if name in names] + [n for n in names if n not in order]


def _printed_optimum(name: str, key: str) -> tuple[Cell, float]:
    """Return the printed value and the right one, which the authors' saved results give."""
    if key == "R":
        value = float(published.results()["R"][name])
        return Cell(scientific(value, 7)), value
    if not (text := published.printed()["optimum"][name].get(key)):
        return Cell(""), math.nan
    saved, last_digit = published.parameter_sets()[name][key], Decimal(text).as_tuple().exponent
    misprinted = abs(float(text) - saved) > 10.0 ** int(last_digit)
    return _printed(float(text), saved if misprinted else None), saved


def _printed_statistics(row: dict[Any, Any]) -> list[Cell]:
    """`row` is of bootstrap.csv, which has the bias computed anew and the interval corrected."""
    name, key = row["calibration"], row["parameter"]
    bias = published.bootstrap_tables()[name][key]["bias"]
    follows = abs(bias - row["bias"]) <= BIAS_TOLERANCE * row["sd"]
    upper = published.printed()["upper"].get(name, {}).get(key)
    return [
        _printed(row["mean"]),
        _printed(row["sd"]),
        _printed(bias, None if follows else row["bias"]),
        _printed(row["lower"]),
        _printed(float(upper), row["upper"]) if upper else _printed(row["upper"]),
    ]


def _printed(value: float, correction: float | None = None) -> Cell:
    text = scientific(value, PRINTED_DIGITS)
    return Cell(text) if correction is None else Cell(text, "misprint", scientific(correction, 5))


def _width_ratio(ours: dict[Any, Any], paper: dict[Any, Any], verdict: str) -> Cell:
    ratio = scientific((ours["upper"] - ours["lower"]) / (paper["upper"] - paper["lower"]), 2)
    return Cell(f"{ratio}, {verdict}" if verdict else ratio, verdict)
