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

from mct1evo.data.formats.sheet import Cell, Sheet, Unusable, excel_error, tidy
from mct1evo.data.formats.workbooks import check_unpacked_size, chosen_sheets, to_cell

_UNSAVED = Unusable(
    "a formula with no saved value; recalculate and save the workbook in Excel or LibreOffice",
    "=",
    failed_formula=True,
)
_EMPTY_CELL = re.compile(rb'<c r="[^<>]*(?:/>|></c>)')
_EMPTY_ROW = re.compile(rb'<row r="[^<>]*(?:/>|></row>)')


def read_workbook(file: str, content: bytes, only: list[str], notes: list[str]) -> Iterator[Sheet]:
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        check_unpacked_size(file, archive)
        main = "xl/workbook.xml"
        uncalculated = main in archive.namelist() and b'fullCalcOnLoad="1"' in archive.read(main)
    with warnings.catch_warnings(action="ignore"):  # about features that we do not read
        book = load_workbook(io.BytesIO(content), read_only=True, keep_links=False)
        for title in chosen_sheets(file, [source.title for source in book.worksheets], only, notes):
            _fill(sheet := Sheet(file, title), book[title], uncalculated)
            yield sheet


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
    if type(value) in (int, float) and node.get("s") and re.search(r"[0#] ?%", cell.number_format):
        return f"{100 * value:.12e}%"  # what the user sees, in a form with a plain decimal mark
    return to_cell(value)
