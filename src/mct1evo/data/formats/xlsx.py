"""From the bytes of an xlsx workbook to grids of cells.

openpyxl reads the styles, the strings and each cell, but we walk the sheets. Its own walk builds
every cell of a merged or formatted range, however large, or else leaves out the merges; and it
cannot tell an empty cell from a formula with no saved value.
"""

import io
import re
import warnings
import zipfile
from collections.abc import Iterator
from typing import Any
from xml.etree.ElementTree import Element, iterparse

from openpyxl import load_workbook
from openpyxl.cell.read_only import ReadOnlyCell
from openpyxl.utils import range_boundaries
from openpyxl.worksheet._reader import FORMULA_TAG, MERGE_TAG, ROW_TAG, WorkSheetParser

from mct1evo.data.formats.sheet import MAX_UNPACKED_BYTES, Cell, Sheet, Unusable, excel_error, tidy
from mct1evo.model.errors import InputError

_UNSAVED = Unusable(
    "a formula with no saved value; recalculate and save the workbook in Excel or LibreOffice",
    failed_formula=True,
)
_EMPTY_CELL = re.compile(rb'<c r="[^<>]*(?:/>|></c>)')
_EMPTY_ROW = re.compile(rb'<row r="[^<>]*(?:/>|></row>)')


def read_workbook(file: str, content: bytes, only: list[str], notes: list[str]) -> list[Sheet]:
    """Every sheet, or only those that are named."""
    try:
        with warnings.catch_warnings(action="ignore"):  # about features that we do not read
            return list(_read_sheets(file, content, only, notes))
    except InputError:
        raise
    except Exception as error:  # damage surfaces from zip, zlib, XML and openpyxl in many types
        raise InputError(
            f"{file}: damaged, or not an xlsx workbook ({tidy(str(error))[:100]}); "
            "save it again as .xlsx or CSV"
        ) from None


def _read_sheets(file: str, content: bytes, only: list[str], notes: list[str]) -> Iterator[Sheet]:
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        if sum(part.file_size for part in archive.infolist()) > MAX_UNPACKED_BYTES:
            limit = f"{MAX_UNPACKED_BYTES / 1e6:g} MB"
            raise InputError(f"{file}: unpacks to more than the limit of {limit}")
        main = "xl/workbook.xml"
        uncalculated = main in archive.namelist() and b'fullCalcOnLoad="1"' in archive.read(main)
    book = load_workbook(io.BytesIO(content), read_only=True, keep_links=False)
    titles = {tidy(source.title).casefold(): source.title for source in book.worksheets}
    for name in only:
        if tidy(name).casefold() not in titles:
            found = ", ".join(map(repr, titles.values()))
            raise InputError(f"{file}: data.sheet is {name!r}, but the sheets are {found}")
    wanted = [titles[tidy(name).casefold()] for name in only]
    for source in book.worksheets:
        sheet = Sheet(file, source.title)
        if source.title in wanted or not wanted:
            _fill(sheet, source, uncalculated)
            yield sheet
        elif source.title.casefold() != "source":
            notes.append(f"{sheet.place()}: passed over, as data.sheet does not name it")


def _fill(sheet: Sheet, source: Any, uncalculated: bool) -> None:
    with source._get_source() as stream:
        # Formatting can leave millions of empty cells, which are slow to parse.
        xml = _EMPTY_ROW.sub(b"", _EMPTY_CELL.sub(b"", stream.read()))
    sheet.check_row_count(xml.count(b"</row>"))
    parser = WorkSheetParser(
        None,
        source._shared_strings,
        data_only=True,
        epoch=source.parent.epoch,
        date_formats=source.parent._date_formats,
        timedelta_formats=source.parent._timedelta_formats,
    )
    formulas: dict[tuple[int, int], Cell] = {}
    for _, element in iterparse(io.BytesIO(xml)):
        if element.tag == ROW_TAG:
            for node, parsed in zip(element, parser.parse_row(element)[1], strict=True):
                row, column = parsed["row"], parsed["column"]
                cell = _convert(ReadOnlyCell(source, **parsed), node)
                sheet.put(row, column, cell)
                if node.find(FORMULA_TAG) is not None:
                    formulas[row, column] = cell
            element.clear()
        elif element.tag == MERGE_TAG:
            for merge in element:
                left, top, right, bottom = range_boundaries(merge.attrib["ref"])
                sheet.merged.append((range(top, bottom + 1), range(left, right + 1)))
    # Some libraries save 0 for every formula, and ask Excel to calculate on opening.
    if uncalculated and all(cell == 0 for cell in formulas.values()):
        for row, column in formulas:
            sheet.put(row, column, _UNSAVED)


def _convert(cell: Any, node: Element) -> Cell:
    value = cell.value
    if value is None:
        # A formula that gave "" is typed as text.
        return _UNSAVED if node.find(FORMULA_TAG) is not None and node.get("t") != "str" else ""
    if cell.data_type == "e":
        return excel_error(tidy(value))
    if isinstance(value, str):
        return value
    if isinstance(value, bool):
        return Unusable(f"the cell holds the truth value {str(value).upper()}")
    if not isinstance(value, int | float):
        cause = f"the cell holds a date or time ({value}); retype it as a number or text"
        return Unusable(cause, time=value)
    if node.get("s") and re.search(r"[0#] ?%", cell.number_format):
        return f"{100 * value:.12e}%"  # what the user sees, in a form with a plain decimal mark
    return float(value)
