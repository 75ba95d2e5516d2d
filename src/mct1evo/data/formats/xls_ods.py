"""From the bytes of an old Excel or an OpenDocument workbook to grids of cells."""

import io
import zipfile
from collections.abc import Iterator

from python_calamine import CalamineWorkbook

from mct1evo.data.formats.sheet import Sheet
from mct1evo.data.formats.workbooks import check_unpacked_size, chosen_sheets, to_cell


def read_workbook(file: str, content: bytes, only: list[str], notes: list[str]) -> Iterator[Sheet]:
    if content.startswith(b"PK"):
        with zipfile.ZipFile(io.BytesIO(content)) as archive:
            check_unpacked_size(file, archive)
    book = CalamineWorkbook.from_filelike(io.BytesIO(content))
    for title in chosen_sheets(file, book.sheet_names, only, notes):
        source, sheet = book.get_sheet_by_name(title), Sheet(file, title)
        top, left = source.start or (0, 0)
        for row, values in enumerate(source.to_python(), top + 1):
            for column, value in enumerate(values, left + 1):
                sheet.put(row, column, to_cell(value))
        for (top, left), (bottom, right) in source.merged_cell_ranges or ():
            sheet.merged.append((range(top + 1, bottom + 2), range(left + 1, right + 2)))
        yield sheet
