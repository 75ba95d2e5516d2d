"""Text tables, and the rules that all formats share. The numbers are made up."""

import subprocess
import sys

import pytest

from mct1evo.data.formats import sheet
from mct1evo.data.reader import read_measurements
from mct1evo.model.errors import InputError

CLEAN = """\
cell_line,experiment,replicate,day,cells,glucose (mM)
Léa,starve,1,0,1000000,5.25
Léa,starve,2,0,1100000,5.5
Léa,starve,1,3,2000000,0
Léa,starve,2,3,2200000,
Léa,feed,1,4,,1.125
"""
EXPECTED = [
    ("Léa", "feed", "glucose", 4, "1", 1.125),
    ("Léa", "starve", "cells", 0, "1", 1e6),
    ("Léa", "starve", "cells", 0, "2", 1.1e6),
    ("Léa", "starve", "cells", 3, "1", 2e6),
    ("Léa", "starve", "cells", 3, "2", 2.2e6),
    ("Léa", "starve", "glucose", 0, "1", 5.25),
    ("Léa", "starve", "glucose", 0, "2", 5.5),
    ("Léa", "starve", "glucose", 3, "1", 0),
]
HEADER, *ROWS = CLEAN.splitlines()
EUROPEAN = CLEAN.replace(",", ";").replace(".", ",")


@pytest.fixture
def read(tmp_path):
    def read(content, **options):
        path = tmp_path / "lab.csv"
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return read_measurements(path, **options)

    return read


def plain(measurements):
    return [reading[:-1] for reading in measurements.readings]


def column(header, *cells):
    rows = [f"starve;{number};0;{cell}" for number, cell in enumerate(cells, 1)]
    return "\n".join([f"experiment;replicate;day;{header}", *rows])


def with_column(header, *cells):
    return "\n".join(map(",".join, zip([HEADER, *ROWS], [header, *cells], strict=True)))


SAME = {
    "clean": CLEAN,
    **{name: CLEAN.encode(name) for name in ("utf-8-sig", "utf-16", "utf-16-le", "utf-16-be")},
    "windows-1252": CLEAN.encode("cp1252"),
    "crlf": CLEAN.replace("\n", "\r\n"),
    "cr": CLEAN.replace("\n", "\r"),
    "tabs": CLEAN.replace(",", "\t"),
    "decimal commas": EUROPEAN,
    "sep line": "sep=;\n" + EUROPEAN,
    "thousands": CLEAN.replace("1000000", '"1,000,000"').replace("1100000", "1\u00a0100\u00a0000"),
    "european thousands": EUROPEAN.replace("1000000", "1.000.000"),
    "padding": CLEAN.replace(",", " , ").replace("\n", ",,\n\n"),
    "title and footnote": f"Assay; May\n\n{CLEAN}\n* counted twice, 2024\n",
    "repeated header": "\n".join([HEADER, *ROWS[:2], HEADER, *ROWS[2:]]),
    "reversed": "\n".join(",".join(row.split(",")[::-1]) for row in [HEADER, *ROWS[::-1]]),
    "header style": CLEAN.replace(HEADER, "Cell Line,EXPERIMENT,Rep,Time [d],Cells,Glucose_mM"),
    "units row": "\n".join([HEADER.removesuffix(" (mM)"), ",,,days,,mM", *ROWS]),
    "day spellings": CLEAN.replace(",1,3,", ",1,D3,").replace(",2,3,", ",2.0,72 h,"),
    **{mark: CLEAN.replace(",\n", f",{mark}\n") for mark in ("NA", "n.d.", "-", "–", "NaN")},
    "filled down": CLEAN.replace("Léa,starve,2,0", ",,2,").replace("Léa,starve,2,3", ",,2,"),
    "notes": with_column("notes", "", "cloudy", "2", "3", ""),
}


@pytest.mark.parametrize("content", SAME.values(), ids=SAME)
def test_saved_another_way_reads_the_same(read, content):
    assert plain(read(content)) == EXPECTED


@pytest.mark.parametrize(
    ("header", "cell", "value"),
    [
        ("glucose", "2.5", 2.5),
        ("glucose", "2.5 mM", 2.5),
        ("glucose (g/l)", "1.80156", 10),
        ("glucose（g L⁻¹）", "1.80156", 10),
        ("Glucose [mg/dL]", "180.156000", 10),
        ("glucose mg/ml", "1.80156", 10),
        ("lactate (mg/l)", "90.08", 1),
        ("lactate (µM)", "1100", 1.1),
        ("LACTATE (UM)", "1100", 1.1),
        ("lactate (M)", "0.002", 2),
        *[
            (f"cells ({factor})", "1.1", 1.1e6)
            for factor in ("x10^6", "×10⁶", "1e6", "10^6", "millions", "10^6 cells")
        ],
        ("cells", "1.1 × 10⁶", 1.1e6),
        ("cells", "1,1E+06", 1.1e6),
        ("mct1 (10^3)", "12.34", 12340),
        ("mct1 (a.u.)", "12340", 12340),
        ("MCT1 variance (10^6)", "8", 8e6),
    ],
)
def test_units_are_converted_exactly(read, header, cell, value):
    (reading,) = read(column(header, cell)).readings
    assert reading.value == value
    assert reading.observable in ("glucose", "lactate", "cells", "mct1", "mct1_variance")


@pytest.mark.parametrize(
    ("header", "cell"),
    [("time (h)", "36"), ("hours", "36"), ("day [min]", "2160"), ("time", "Day 1.5")],
)
def test_times_become_days(read, header, cell):
    (reading,) = read(f"experiment,replicate,{header},mct1\nstarve,A,{cell},7").readings
    assert reading[:-1] == ("unnamed", "starve", "mct1", 1.5, "A", 7)


@pytest.mark.parametrize(
    ("cells", "decimal", "value"),
    [
        (["1,500", "2.5"], None, 1500),
        (["1,500", "2,5"], None, 1.5),
        (["1.500", "2.000.000"], None, 1500),
        (["1,500"], ",", 1.5),
        (["1,500"], ".", 1500),
    ],
)
def test_decimal_mark_comes_from_evidence_or_the_setting(read, cells, decimal, value):
    assert read(column("mct1", *cells), decimal=decimal).readings[0].value == value


REFUSED = [
    (CLEAN.replace("5.5", "-5.5"), "line 3, cell F3: glucose cannot be negative"),
    (CLEAN.replace(",1,3,", ",1,-3,"), "cell D4: day cannot be negative"),
    (CLEAN.replace("2000000", "0"), "cell E4: the cell count is zero"),
    (CLEAN.replace("5.5", "1e999"), "cell F3: .* not a finite"),
    (CLEAN.replace("5.5", "<0.1"), "cell F3: '<0.1' is not a number"),
    (CLEAN.replace("5.5", "#DIV/0!"), "cell F3: .*Excel error"),
    (CLEAN.replace("5.5", "1 g/l"), "cell F3: .*contradicts"),
    (CLEAN.replace("5.5", "5,5"), "cell G3: .*no header"),
    (CLEAN.replace("2200000", "2,2"), "cell E5: more fields"),
    (CLEAN.replace("5.5", '"5.5'), "line 3: a quote"),
    (CLEAN.replace("(mM)", "(oz)"), "cell F1: unknown unit 'oz'"),
    (CLEAN.replace("cells", "Glucose (g/l)"), "cell F1: a second column for glucose, after E1"),
    (CLEAN.replace("day", "when"), "line 1: no column 'day'.*data.columns"),
    (CLEAN.replace("day", "time"), "cell D2: the time has no unit"),
    (CLEAN.replace(",2,3,", ",2,,"), "cell D5: .*no day"),
    (CLEAN.replace(",2,3,", ",,3,"), "cell C5: .*no replicate"),
    (CLEAN.replace("starve,2,3", ",2,3"), "cell B5: .*no experiment"),
    (CLEAN.replace("Léa,feed", ",feed,,,,\nLéa,"), "cell B7: .*no experiment"),
    (CLEAN.replace(",2,3,", ",1,D3,"), "cell C5: duplicate sample.*line 4, cell C4"),
    (CLEAN.replace("Léa,feed", "LÉA,feed"), "cell A6: .*only by case.*A2"),
    (CLEAN.replace("Léa,feed", "Léa.,feed"), "cell A6: .*punctuation.*A2"),
    (CLEAN + "Léa,feed,mean,4,,2", "cell C7: 'mean' is a summary"),
    (CLEAN + "Total,,7,10,6300000,12", "cell A7: 'Total' is a summary"),
    (f"{ROWS[0]}\n{CLEAN}", "cell D1: a sample above the header"),
    ('sep=,\n"two\nlines"\n' + CLEAN.replace("5.5", "x"), "line 6, cell F4"),
    (column("mct1", "1,500"), "cell D2: '1,500' is ambiguous.*data.decimal"),
    (column("mct1", "1.500", "2,5", "2.5"), "cell D2: '1.500' is ambiguous"),
    (HEADER, "no measurements"),
    ("a,b\n1,2", "no header row.*data.columns"),
    (b"", "empty"),
    (bytes(range(256)), "neither an xlsx"),
    (b"\xd0\xcf\x11\xe0\xa1\xb1", "old .xls"),
    (b"PK\x03\x04 cut short", "damaged"),
    ("1\n" * (sheet.MAX_ROWS + 1), "limit of 50,000 rows"),
    ("1," * (sheet.MAX_COLUMNS + 1), "cell GS1: .*limit of 200 columns"),
]


@pytest.mark.parametrize(("content", "message"), REFUSED, ids=[message for _, message in REFUSED])
def test_refusal_is_one_line_with_place_and_cause(read, content, message):
    with pytest.raises(InputError, match=rf"\A.*lab\.csv.*{message}.*\Z"):
        read(content)


@pytest.mark.parametrize(
    "options",
    [
        {"columns": {"sugar": "Glc"}},
        {"columns": {"glucose": "Glc"}},
        {"encoding": "klingon"},
        {"encoding": "ascii"},
        {"decimal": ";"},
        {"decimal": ","},
    ],
)
def test_a_wrong_option_is_named(read, options):
    with pytest.raises(InputError, match=f"data.{next(iter(options))}"):
        read(CLEAN, **options)


def test_paths_that_cannot_be_read(tmp_path):
    with (tmp_path / "huge.csv").open("wb") as huge:
        huge.truncate(sheet.MAX_FILE_BYTES + 1)
    for name, cause in [("absent.csv", "cannot be read"), ("", "folder"), ("huge.csv", "20 MB")]:
        with pytest.raises(InputError, match=cause):
            read_measurements(tmp_path / name)


@pytest.mark.parametrize(
    ("header", "theirs"), [("Glc (µM)", "glc"), ("Glc (µM)", "Glc (µM)"), ("Glc µM", "Glc µM")]
)
def test_mapped_column_keeps_its_unit(read, header, theirs):
    (reading,) = read(column(header, "2500"), columns={"glucose": theirs}).readings
    assert (reading.observable, reading.value) == ("glucose", 2.5)


def test_mapped_column_wins_over_one_with_our_name(read):
    found = read(column("cells;viable", "9;7"), columns={"cells": "viable"})
    assert [(r.observable, r.value) for r in found.readings] == [("cells", 7)]
    assert "cell D1: passed over" in found.notes[0]


@pytest.mark.parametrize("header", ["glucos", "Glc (mM)"])
def test_misspelt_observable_points_to_the_setting(read, header):
    (note,) = read(column(header, "1")).notes
    assert "cell D1" in note and "glucose" in note and "data.columns" in note


def test_further_columns_are_read_or_noted(read):
    headers = "MCT1 mRNA (fold);apoptotic cells (%);MCT1/actin;mct1;cells;operator"
    found = read("A title\n" + column(headers, "-2;12%;3;7;;Jo") + "\nA footnote")
    assert [reading.value for reading in found.readings] == [7, -2, 3, 12]
    assert found.units == {
        "mct1": "a.u.",
        "MCT1 mRNA": "fold",
        "MCT1/actin": "",
        "apoptotic cells": "%",
    }
    for text, note in zip(("A title", "A footnote", "operator"), found.notes, strict=True):
        assert text in note


def test_code_page_is_noted_and_can_be_set(read):
    content = CLEAN.replace("Léa", "Лея").encode("cp1251")
    assert "data.encoding" in read(content).notes[0]
    assert read(content, encoding="cp1251").readings[0].cell_line == "Лея"


def test_replicates_sort_naturally(read):
    found = read(column("mct1", *"1" * 11))
    assert [reading.replicate for reading in found.readings] == [str(n) for n in range(1, 12)]


def test_import_is_light():
    heavy = "{'pandas', 'xarray', 'openpyxl'}"
    code = f"import sys, mct1evo.data.reader; assert not {heavy} & set(sys.modules)"
    subprocess.run([sys.executable, "-c", code], check=True)
