"""What the formats of workbooks have in common."""

import datetime
import zipfile
from typing import Any

from mct1evo.data.formats.sheet import (
    MAX_UNPACKED_BYTES,
    Cell,
    LayoutChangedError,
    Sheet,
    Unusable,
    tidy,
)
from mct1evo.model.errors import InputError


def check_unpacked_size(file: str, archive: zipfile.ZipFile) -> None:
    if sum(part.file_size for part in archive.infolist()) > MAX_UNPACKED_BYTES:
        limit = f"{MAX_UNPACKED_BYTES / 1e6:g} MB"
        raise InputError(f"{file}: unpacks to more than the limit of {limit}")


def chosen_sheets(file: str, titles: list[str], only: list[str], notes: list[str]) -> list[str]:
    by_key = {tidy(title).casefold(): title for title in titles}
    for name in only:
        if tidy(name).casefold() not in by_key:
            found = ", ".join(map(repr, titles))
            cause = f"no sheet {name!r}, which data.sheet or data.tables names; it has {found}"
            raise LayoutChangedError(f"{file}: {cause}")
    wanted = [by_key[tidy(name).casefold()] for name in only] or titles
    for title in titles:
        if title not in wanted and title.casefold() != "source":
            notes.append(f"{Sheet(file, title).place()}: passed over, as no setting names it")
    return [title for title in titles if title in wanted]


def to_cell(value: Any) -> Cell:
    if isinstance(value, str):
        return value
    if isinstance(value, bool):
        return Unusable(f"the cell holds the truth value {str(value).upper()}", str(value).upper())
    if isinstance(value, int | float):
        return float(value)
    if type(value) is datetime.date:
        value = datetime.datetime.combine(value, datetime.time())
    cause = f"the cell holds a date or time ({value}); retype it as a number or text"
    return Unusable(cause, str(value).removesuffix(" 00:00:00"), time=value)
