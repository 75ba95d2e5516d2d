"""Dates and times of day as people and instruments write them."""

import re
from collections.abc import Iterable
from contextlib import suppress
from datetime import UTC, datetime, time, timedelta
from functools import lru_cache

from mct1evo.data.formats.sheet import Cell, Unusable
from mct1evo.data.tables.values import parse_number

DAY_FIRST, MONTH_FIRST = ORDERS = ("day-first", "month-first")

_MONTHS = ("jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec")
_CLOCK = re.compile(r"(\d{1,4}):([0-5]\d)(?::([0-5]\d(?:[.,]\d+)?))? ?(?:([ap])\.?m\.?)?")
_DATE = re.compile(
    r"(?:(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*,? )?"
    r"(\d{1,4}|[a-z]{3,9})(?:st|nd|rd|th)?([-/. ]) ?(\d{1,2}|[a-z]{3,9})(?:st|nd|rd|th)?[-/., ] ?"
    r"(\d{1,4})(?:(?:,? |t|_)(.+))?"
)
_EXCEL_EPOCH = datetime(1899, 12, 30)
_YEARS = range(1950, 2200)


@lru_cache(maxsize=65536)
def parse_date(cell: Cell | None) -> dict[str, datetime]:
    """The date under each order of day and month that fits. Empty if the cell is no date."""
    if isinstance(cell, Unusable) and isinstance(cell.time, datetime):
        return dict.fromkeys(ORDERS, cell.time) if cell.time.year in _YEARS else {}
    if not isinstance(cell, str) or not (found := _DATE.fullmatch(cell.casefold())):
        return {}
    with suppress(ValueError):
        moment = datetime.fromisoformat(cell.upper())
        moment = moment.astimezone(UTC).replace(tzinfo=None) if moment.tzinfo else moment
        return dict.fromkeys(ORDERS, moment)
    a, _, b, c, clock = found.groups()
    orders = {DAY_FIRST: (c, b, a), MONTH_FIRST: (c, a, b)}
    if a.isalpha() or b.isalpha() or len(a) == 4:
        parts = (c, a, b) if a.isalpha() else (a, b, c) if len(a) == 4 else (c, b, a)
        orders = dict.fromkeys(ORDERS, parts)
    dates, hour = {}, parse_clock(clock) if clock else timedelta()
    for order, (year, month, day) in orders.items():
        with suppress(ValueError):
            number = _MONTHS.index(month[:3]) + 1 if month.isalpha() else int(month)
            date = datetime(int(year) + 2000 * (len(year) == 2), number, int(day))
            if hour is not None and date.year in _YEARS:
                dates[order] = date + hour
    return dates


def parse_clock(cell: Cell | None) -> timedelta | None:
    """A time of day, or hours and minutes elapsed."""
    if isinstance(cell, Unusable):
        if isinstance(cell.time, time):
            return datetime.combine(datetime.min, cell.time) - datetime.min
        return cell.time if isinstance(cell.time, timedelta) else None
    if not isinstance(cell, str) or not (found := _CLOCK.fullmatch(cell.casefold())):
        return None
    hours = int(found[1]) % 12 + 12 * (found[4] == "p") if found[4] else int(found[1])
    seconds = float((found[3] or "0").replace(",", "."))
    return timedelta(hours=hours, minutes=int(found[2]), seconds=seconds)


def is_time(cell: Cell | None) -> bool:
    return bool(parse_number(cell) or parse_date(cell)) or parse_clock(cell) is not None


def from_serial(number: float) -> datetime | None:
    """20310324, or an Excel date that has lost its format, if the number is of a size to be one."""
    with suppress(ValueError):
        if number // 10_000 in _YEARS:
            return datetime.strptime(f"{number:.12g}", "%Y%m%d")
    in_range = 30_000 < number < 80_000
    return _EXCEL_EPOCH + timedelta(seconds=round(number * 86400)) if in_range else None


def possible_orders(cells: Iterable[Cell]) -> list[str]:
    """The orders that fit every date. Nobody writes the month first with dots."""
    dated = [cell for cell in cells if parse_date(cell)]
    orders = [order for order in ORDERS if all(order in parse_date(cell) for cell in dated)]
    open_ = [cell for cell in dated if len(set(parse_date(cell).values())) > 1]
    if all(re.match(r"\d+\. ?\d+\.", str(cell)) for cell in open_):
        return orders[:1]
    return orders


def shown(moment: datetime) -> str:
    return f"{moment:%Y-%m-%d %H:%M}".removesuffix(" 00:00")
