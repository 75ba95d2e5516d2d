"""What only workbooks have. Apart from the published table, the numbers are made up."""

import datetime
import zipfile
from pathlib import Path

import pytest
from openpyxl import LXML, Workbook

from mct1evo.data.formats import workbooks
from mct1evo.data.reader import read_measurements
from mct1evo.model.errors import InputError

SHIPPED = Path(__file__).parents[2] / "resources" / "measurements.xlsx"
PUBLISHED = {  # the first day, then both replicates of each day
    ("deprivation", "cells"): (
        0,
        [1.5e6, 1.5e6, 6.875e6, 5.8e6, 6.634e6, 5.6e6, 6.003e6, 5e6, 7.195e6, 6.2e6],
    ),
    ("deprivation", "glucose"): (0, [5.46, 5.58, 0, 1.11, 0, 0.02, 0, 0.06, 0, 0.01]),
    ("deprivation", "lactate"): (0, [1.67, 1.67, 9.26, 8.35, 7.94, 11.35, 6.58, 10.48, 5.51, 9.66]),
    ("deprivation", "mct1"): (
        0,
        [15520, 15610, *[None] * 4, 25660, 25780, 25980, 26410, 33900, 34050],
    ),
    ("rescue", "mct1"): (4, [19270, 19290, 11800, 12040]),
}
ROWS = [["experiment", "day", "replicate", "mct1"], ["starve", 0, 1, 10], ["starve", 0, 2, 20]]
EXPECTED = [("unnamed", "starve", "mct1", 0, "1", 10), ("unnamed", "starve", "mct1", 0, "2", 20)]


@pytest.fixture
def book():
    book = Workbook()
    book.active.title = "assay"
    for row in ROWS:
        book.active.append(row)
    return book


@pytest.fixture
def read(book, tmp_path):
    def read(edit=(b"", b""), **options):
        """`edit` is a replacement in the XML, for what openpyxl cannot write."""
        book.save(tmp_path / "draft.xlsx")
        with (
            zipfile.ZipFile(tmp_path / "draft.xlsx") as draft,
            zipfile.ZipFile(tmp_path / "lab.xlsx", "w") as final,
        ):
            for name in draft.namelist():
                final.writestr(name, draft.read(name).replace(b" />", b"/>").replace(*edit))
        return read_measurements(tmp_path / "lab.xlsx", **options)

    return read


def plain(measurements):
    return [reading[:-1] for reading in measurements.readings]


def test_shipped_workbook_holds_the_published_table():
    found = read_measurements(SHIPPED)
    assert plain(found) == [
        ("MCF7-sh-WISP2", experiment, observable, first_day + i // 2, str(1 + i % 2), value)
        for (experiment, observable), (first_day, values) in PUBLISHED.items()
        for i, value in enumerate(values)
        if value is not None
    ]
    assert found.readings[0].place == f"{SHIPPED}, sheet 'measurements', cell E2"
    assert found.units == {"cells": "cells", "glucose": "mM", "lactate": "mM", "mct1": "a.u."}
    assert found.notes == ()


def test_merged_labels_and_numbers_as_text(book, read):
    book.active.merge_cells("A2:A3")
    book.active.merge_cells("B2:B3")
    book.active["C3"], book.active["D3"] = "2", " 20,0 "
    assert plain(read()) == EXPECTED


def test_merged_measurement_is_ambiguous(book, read):
    book.active.merge_cells("D2:D3")
    with pytest.raises(InputError, match="cell D2: the cell is merged"):
        read()


def test_far_away_formatting_costs_nothing(book, read):
    book.active["XFD1048576"].number_format = "0.00"
    merge = b'</sheetData><mergeCells><mergeCell ref="F9:XFD1048576"/></mergeCells>'
    assert plain(read((b"</sheetData>", merge))) == EXPECTED


@pytest.mark.parametrize(
    ("value", "cause"),
    [
        ("=4*5", "formula with no saved value"),
        ("#N/A", "Excel error #N/A"),
        (True, "truth value"),
        (datetime.date(2020, 1, 2), "date"),
        ("1,500", "ambiguous"),
        (-1, "negative"),
    ],
)
def test_bad_cell_is_named(book, read, value, cause):
    book.active["D3"] = value
    with pytest.raises(InputError, match=f"lab.xlsx, sheet 'assay', cell D3: .*{cause}"):
        read()


def test_formula_gives_its_saved_value(book, read):
    book.active["D3"] = "=4*5"
    # openpyxl writes through lxml where that is installed, as it is after `make benchmark`.
    unsaved = b'"D3"><f>4*5</f>' + (b"<v></v>" if LXML else b"<v/>")
    assert plain(read((unsaved, b'"D3"><f>4*5</f><v>20</v>'))) == EXPECTED
    assert plain(read((unsaved, b'"D3" t="str"><f>""</f><v/>'))) == EXPECTED[:1]
    with pytest.raises(InputError, match="no saved value"):
        read((unsaved, b'"D3"><f>4*5</f><v>0</v>'))  # a placeholder, never calculated


def test_percentage_is_read_as_shown(book, read):
    book.active["E1"], book.active["E2"] = "dead (%)", 0.125
    book.active["E2"].number_format = "0.0%"
    assert plain(read())[-1] == ("unnamed", "starve", "dead", 0, "1", 12.5)


def test_other_sheets_are_noted(book, read):
    book.create_sheet("protocol", 0).append(["Day", "What was done"])
    found = read()
    assert plain(found) == EXPECTED
    assert ["'protocol'" in note for note in found.notes] == [True]


def test_two_data_sheets_need_the_setting(book, read):
    book.copy_worksheet(book.active)["D2"] = 99
    for sheet in (None, "absent"):
        with pytest.raises(InputError, match=r"data\.sheet") as refusal:
            read(sheet=sheet)
        assert "'assay', 'assay Copy'" in str(refusal.value)
    found = read(sheet="assay")
    assert plain(found) == EXPECTED
    assert "assay Copy" in found.notes[0]


OLD_AND_OPEN = [
    ("unnamed", "starve", "mct1", day, "1", value) for day, value in ((0, 10), (2, 20.5))
]


def test_an_old_excel_workbook():
    """From B2 on: a merged label, dates, and a number that is stored as text."""
    found = read_measurements(Path(__file__).parents[1] / "files/made_up.xls")
    assert plain(found) == OLD_AND_OPEN
    assert found.readings[1].place.endswith("sheet 'assay', cell D4")


def test_an_open_document_workbook(tmp_path):
    def cell(kind, value):
        stored = {"float": f'office:value="{value}"', "date": f'office:date-value="{value}"'}
        text = f"<text:p>{value}</text:p>"
        about = f'office:value-type="{kind}" {stored.get(kind, "")}'
        return f"<table:table-cell {about}>{text}</table:table-cell>"

    rows = [
        [cell("string", name) for name in ("experiment", "date", "mct1")],
        [cell("string", "starve"), cell("date", "2031-03-04"), cell("float", 10)],
        ["<table:table-cell/>", cell("date", "2031-03-06T00:00:00"), cell("float", 20.5)],
    ]
    body = "".join(f"<table:table-row>{''.join(row)}</table:table-row>" for row in rows)
    with zipfile.ZipFile(tmp_path / "lab.ods", "w") as archive:
        archive.writestr("mimetype", "application/vnd.oasis.opendocument.spreadsheet")
        archive.writestr("META-INF/manifest.xml", "<manifest:manifest/>")
        table = f'<table:table table:name="assay">{body}</table:table>'
        archive.writestr("content.xml", f"<office:spreadsheet>{table}</office:spreadsheet>")
    assert plain(read_measurements(tmp_path / "lab.ods")) == OLD_AND_OPEN


def test_damaged_sheet(read):
    with pytest.raises(InputError, match=r"lab\.xlsx.*damaged"):
        read((b"</sheetData>", b""))


def test_unpacked_size_is_limited(read, monkeypatch):
    monkeypatch.setattr(workbooks, "MAX_UNPACKED_BYTES", 1000)
    with pytest.raises(InputError, match="unpacks to more than"):
        read()
