"""What a file says against its description. These are warnings, and change no reading."""

import math
import re

from mct1evo.data.formats.sheet import as_text, quote
from mct1evo.data.guessing.names import Rank, key, meaning_as, meaning_of, qualifiers, split_unit
from mct1evo.data.tables.description import MEASURED
from mct1evo.data.tables.options import Options
from mct1evo.data.tables.table import Table
from mct1evo.data.tables.units import unit_factor
from mct1evo.data.tables.values import is_plain_number, parse_number

_OTHER_THINGS = re.compile(
    r"glutamate|glutamine|gln|glu|ammoni(a|um)|nh4|[pd]?o2|oxygen|p?co2|ph|viability|elapsed"
    r"|temp(erature)?|osmolality|confluenc[ey]|diameter"
)


def doubt_statistics(table: Table, options: Options) -> None:
    for column in table.measured:
        place, header = table.sheet.place(table.header, column.index), quote(column.header)
        if (
            column.known
            and _OTHER_THINGS.fullmatch(key(split_unit(column.header)[0]))
            and not column.labels.get("experiment")
        ):
            options.note(
                place,
                f"{header} is read as {column.name}, but it usually names another quantity",
            )
        if column.known and column.name == "mct1":
            titles = [table.sheet.name or "", *table.description.headers.values()]
            own = meaning_of(column.header).name == "mct1"
            for text in [
                column.header,
                *(t for t in titles if not own and meaning_of(t).name == "mct1"),
            ]:
                if (statistic := qualifiers(text, "mct1").statistic).startswith("a "):
                    options.note(
                        place,
                        f"{quote(text)} is {statistic}, but the model needs the arithmetic mean, "
                        "which is higher for a skewed population; export that instead",
                    )


def doubt_description(tables: list[Table], options: Options) -> None:
    """Units that the headers state otherwise, and values that no table takes."""
    for table in tables:
        sheet, described = table.sheet, table.description
        for column in (*table.labels.get("day", ()), *table.measured):
            if column.name not in (*MEASURED, "day") or column.unit_in or column.labels:
                continue
            stated = meaning_as(column.header, column.name, Rank.SETTING).unit
            unit = column.unit or options.units.get(column.name, "")
            factors = [unit_factor(column.name, each) or 1 for each in (stated, unit)]
            if (
                stated
                and not math.isclose(*factors)
                and any(map(is_plain_number, column.cells.values()))
            ):
                options.note(
                    sheet.place(table.header, column.index),
                    f"{quote(column.header)} speaks of {stated}, but data.tables "
                    + (f"reads it in {unit}" if unit else "gives no unit"),
                )
        beside = [t for t in tables if t.sheet is sheet]
        taken = {
            (row, index)
            for t in beside
            for row in (*t.rows, *t.header_rows)
            for index in t.description.columns
        }
        units = {meaning.unit_in for t in beside for meaning in t.description.columns.values()}
        left = {
            i
            for row in table.rows
            for i, cell in sheet.rows[row].items()
            if (row, i) not in taken and is_plain_number(cell)
        }
        others = {i for t in beside for i in t.description.columns} | units
        for index in sorted(left - others):
            header = " ".join(
                as_text(sheet.rows[row].get(index, "")) for row in table.header_rows
            ).strip()
            what = f"the numbers of {header!r:.60}" if header else "these numbers"
            options.note(
                sheet.place(table.header, index),
                f"passed over {what}, which data.tables leaves out",
            )
        after = (described.last or 0) + 1
        cells = [
            sheet.rows.get(after, {}).get(i) for i in described.columns if (after, i) not in taken
        ]
        if sum(map(bool, map(parse_number, cells))) > 1:
            options.note(
                sheet.place(after),
                "passed over, as data.tables ends the table before it; null as its end reads on",
            )
