"""From a table's column of times to days since the start."""

from collections.abc import Iterable, Mapping
from datetime import datetime, timedelta

from mct1evo.data.formats.sheet import Unusable, quote
from mct1evo.data.tables.dates import from_serial, parse_clock, parse_date, possible_orders, shown
from mct1evo.data.tables.options import Options
from mct1evo.data.tables.table import Column, Table
from mct1evo.data.tables.values import CellError, NumberStyle, parse_number, read_value, rounded

Time = float | datetime
Culture = tuple[str, str, str]  # cell line, experiment, replicate

_ONE_SAMPLING = timedelta(hours=2)


def date_order(tables: list[Table], options: Options) -> str:
    """Whether the day or the month comes first, from the setting or from the file's own dates."""
    dated = [
        (table, row, cell)
        for table in tables
        for column in table.labels.get("day", ())
        for row, cell in column.cells.items()
        if parse_date(cell)
    ]
    unsure = [(t, row, cell) for t, row, cell in dated if len({*parse_date(cell).values()}) > 1]
    telling = [(t, row, cell) for t, row, cell in dated if len(parse_date(cell)) == 1]
    if not unsure + telling:
        return "day-first"
    table, row, cell = (unsure + telling)[0]
    place = (row, table.labels["day"][0].index)
    if any(isinstance(other, Unusable) for t, _, other in dated if t is table):
        cause = "is text among Excel's own dates, whose day and month Excel may have swapped"
        raise table.sheet.error(f"{quote(cell)} {cause}; retype them as 2031-03-24", *place)
    orders = [options.dates] if options.dates else possible_orders(cell for _, _, cell in dated)
    if len(orders) != 1:
        cause = "can be read either way" if orders else "is among dates of both orders"
        raise table.sheet.error(
            f"the date {quote(cell)} {cause}; set data.dates to day-first or month-first",
            *place,
            offers=[("dates", order) for order in orders],
        )
    if not options.dates:
        options.note(
            table.sheet.place(*place), f"dates are read {orders[0]}; if not, set data.dates"
        )
    return orders[0]


def read_times(table: Table, order: str, style: NumberStyle, options: Options) -> dict[int, Time]:
    if (column := table.label("day")) is None:
        return {}
    if len(table.labels["day"]) > 1:
        raise table.sheet.error("data.tables gives this table's time in two columns", table.header)
    cells, times = column.cells, dict[int, Time]()
    clocks = table.labels["clock"][0].cells if "clock" in table.labels else {}
    elapsed = any((parse_clock(cell) or timedelta()).days for cell in cells.values())
    for row, cell in cells.items():
        try:
            if elapsed and (clock := parse_clock(cell)) is not None:
                options.note(
                    table.sheet.place(table.header, column.index),
                    "times are read as hours:minutes since the start",
                )
                time: Time = rounded(clock / timedelta(days=1))
            else:
                time = _read_time(table, column, row, order, style, options)
            if isinstance(time, datetime) and clocks:
                if (clock := parse_clock(clocks.get(row))) is None:
                    raise CellError("the date has no time of day beside it, as the others have")
                time = datetime.combine(time.date(), datetime.min.time()) + clock
            if isinstance(time, datetime) != isinstance(next(iter(times.values()), time), datetime):
                raise CellError(f"{quote(cell)}: the column mixes dates with elapsed times")
        except CellError as error:
            raise table.sheet.error(str(error), row, column.index, error.offers) from None
        times[row] = time
    return times


def _read_time(
    table: Table, column: Column, row: int, order: str, style: NumberStyle, options: Options
) -> Time:
    cell, setting = column.cells[row], options.units.get("day")
    if dates := parse_date(cell):
        if order not in dates:
            raise CellError(f"{quote(cell)} is not a date when data.dates is {order}")
        return dates[order]
    units = table.units(column, row)
    value, number = read_value(cell, "day", units, setting, style), parse_number(cell)
    if not (units or setting or (number and number.unit)) and (date := from_serial(value)):
        options.note(table.sheet.place(table.header, column.index), "the numbers are read as dates")
        return date
    return value


def given_time(table: Table, column: Column) -> Time | None:
    """The one that the description gives for a whole column or table: days, "48 h" or a date."""
    if not (given := column.labels.get("day") or table.description.labels.get("day")):
        return None
    try:
        if "day" in table.labels:
            raise CellError("its rows have a time of their own")
        if len(dates := {*parse_date(given).values()}) > 1:
            raise CellError("that can be read either way; write it as 2031-03-24")
        style = NumberStyle(".", frozenset(), comma_separated=True)
        return dates.pop() if dates else read_value(given, "day", [], None, style)
    except CellError as error:
        cause = f"data.tables gives the day {given!r}, but {error}"
        raise table.sheet.error(cause, table.header, column.index) from None


def starts(
    dates: Mapping[Culture, Iterable[datetime]], options: Options
) -> dict[Culture, datetime]:
    """Day 0 of each culture: the first sample of its experiment, or its own if it ran apart."""
    if options.start is not None:
        given = set(parse_date(options.start).values())
        if len(given) != 1:
            raise options.error(f"data.start must be like 2031-03-24 09:00, not {options.start!r}")
        return dict.fromkeys(dates, given.pop())
    series = {culture: sorted(set(moments)) for culture, moments in dates.items()}
    result: dict[Culture, datetime] = {}
    for culture, own in sorted(series.items(), key=lambda item: item[0][1] in options.follows):
        leader = (culture[0], options.follows.get(culture[1]))
        if first := min((other for c, other in series.items() if c[:2] == leader), default=[]):
            result[culture] = result.get((culture[0], str(leader[1]), culture[2]), first[0])
            options.note(
                options.file,
                f"the dates of {culture[1]!r} count from those of {leader[1]!r}, which it follows",
            )
            continue
        first = min(other for c, other in series.items() if c[:2] == culture[:2])
        same_plan = [(m - own[0]).days for m in own] == [(m - first[0]).days for m in first]
        apart = len(own) > 1 and len(first) > 1 and (own[0] >= first[-1] or same_plan)
        result[culture] = own[0] if apart or own[0] - first[0] < _ONE_SAMPLING else first[0]
        whose = f"{culture[1]!r}" + (f", replicate {culture[2]}," * (result[culture] != first[0]))
        options.note(
            options.file,
            f"day 0 of {whose} is taken as its first sample, {shown(result[culture])}; "
            f"if all began at one other time, set data.start, such as '{shown(first[0])}'",
        )
    return result
