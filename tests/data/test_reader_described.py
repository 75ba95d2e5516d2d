"""Tables that are read by their description in data.tables. The numbers are made up."""
# ruff: noqa: E501

import pytest
import yaml

from mct1evo.data.reader import read_measurements
from mct1evo.data.tables.templates import split_name
from mct1evo.model.errors import InputError


@pytest.fixture
def read(tmp_path):
    def read(content, tables, **options):
        (tmp_path / "lab.csv").write_text(content, encoding="utf-8")
        tables = yaml.safe_load(tables) if isinstance(tables, str) else tables
        return read_measurements(tmp_path / "lab.csv", tables=tables, folder=tmp_path, **options)

    return read


def plain(found):
    return sorted(reading[1:6] for reading in found.readings)


EXPECTED = [
    (experiment, "cells", day, replicate, 1000.0 * value)
    for experiment, values in {"a x": (1, 2, 3, 4), "b x": (5, 6, 7, 8)}.items()
    for (day, replicate), value in zip(
        [(0, "1"), (0, "2"), (2, "1"), (2, "2")], values, strict=True
    )
]
ROWS = [
    (name, f"{day:g}", replicate, f"{value / 1000:g}")
    for name, _, day, replicate, value in EXPECTED
]
CELLS = "{is: cells, unit: 10^3"
SAME = {
    "conditions as columns": (
        "Counts\nT,?,?,?,?\n0,1,2,5,6\n48,3,4,7,8\nmean,2,3,6,7",
        f"""[{{rows: [3, 4], columns: {{A: {{is: day, unit: h}},
        B-C: {CELLS}, experiment: a x}}, D-E: {CELLS}, experiment: b x}}}}}}]""",
    ),
    "labels as lists": (
        "0,1,5,2,6\n2,3,7,4,8",
        f"[{{rows: [1, null], columns: {{A: day, B-E: {CELLS}, experiment: [a x, b x, a x, b x]}}}}}}]",
    ),
    "times as columns": (
        "a x,1,1,3\n,2,2,4\nb x,1,5,7\n,2,6,8",
        f"[{{rows: [1, null], columns: {{A: experiment, B: replicate, C-D: {CELLS}, day: [0, 48 h]}}}}}}]",
    ),
    "a sample's name": (
        "id,n\nblank,0\n" + "\n".join(f"{e.replace(' ', '_')}_d{d}_{r},{v}" for e, d, r, v in ROWS),
        f"""[{{rows: [2, null], columns: {{B: {CELLS}}},
        A: {{is: "{{experiment}}_{{experiment}}_d{{day}}_{{replicate}}", skip: [Blank]}}}}}}]""",
    ),
    "a condition in two columns": (
        "\n".join(f"{e.replace(' ', ',')},{d},{r},{v}" for e, d, r, v in ROWS),
        f"[{{rows: [1, null], columns: {{A-B: experiment, C: day, D: replicate, E: {CELLS}}}}}}}]",
    ),
    "blocks on their side": (
        "A,,h,0,48\n,,n,1,3\n,,n,2,4\n\nB,,h,0,48\n,,n,5,7\n,,n,6,8",
        f"""[{{experiment: a x, columns: [D, E], rows: {{1: {{is: day, unit: h}}, 2-3: {CELLS}}}}}}},
        {{experiment: b x, columns: [D, null], rows: {{5: {{is: day, unit: h}}, 6-7: {CELLS}}}}}}}]""",
    ),
    "a long table": (
        "\n".join(f"{e},{d},{r},N,{v},10^3\n{e},{d},{r},pH,7," for e, d, r, v in ROWS),
        """[{rows: [1, null], columns: {A: experiment, B: day, C: replicate, D: variable,
        E: {is: value, unit_in: F, names: {n: cells}}}}]""",
    ),
    "a map of wells": (
        "w,d,n\nB2,0,1\nB2,2,3\nB3,0,2\nB3,2,4\nC2,0,5\nC2,2,7\nC3,0,6\nC3,2,8\nC3,2,9",
        f"""[{{rows: [2, null], without: [10], columns: {{B: day, C: {CELLS}}}, A: {{is: experiment, names: {{
        B2: {{experiment: a x, replicate: 1}}, B3: {{experiment: a x, replicate: 2}},
        C2: {{experiment: b x, replicate: 1}}, C3: {{experiment: b x, replicate: 2}}}}}}}}}}]""",
    ),
}  # fmt: skip


@pytest.mark.parametrize(("content", "tables"), SAME.values(), ids=SAME)
def test_any_shape_can_be_described(read, content, tables):
    found = read(content, tables)
    assert plain(found) == plain(read(content, found.tables)) == EXPECTED


@pytest.mark.parametrize(
    ("template", "name", "labels"),
    [
        ("{experiment}_d{day}_{replicate}", "low_dose_D1.5_B", ["low_dose", "1.5", "B"]),
        ("{experiment}_{day}", "G0.5_2031-03-04", ["G0.5", "2031-03-04"]),
        ("{experiment} {day} {}", "no glc 24h tube", ["no glc", "24h"]),
        ("{experiment}{replicate}", "ctrl12", ["ctrl", "12"]),
        ("{cell_line}/{experiment}", "MCF7/a/b", ["MCF7", "a/b"]),
        ("({experiment})*{day}", "(a)*3", ["a", "3"]),
    ],
)
def test_labels_inside_a_name(template, name, labels):
    assert list(split_name(template, name).values()) == labels


BLOCKS = "low\nday,cells\n0,900\n1,950\n\nhigh\nday,cells\n0,910\n1,990\n"


def test_rows_added_to_any_block_are_read(read):
    tables = read(BLOCKS, []).tables
    grown = "Assay 7\n\n" + BLOCKS.replace("\n\n", "\n2,960\n3,970\n\n") + "2,999\n"
    assert read(grown, tables).readings[-1].value == 970
    assert plain(read(grown, tables)) == plain(read(grown, []))
    with pytest.raises(InputError, match="line 11: another table starts here"):
        read(BLOCKS + "\nother\nday,cells\n5,910\n", tables)


@pytest.mark.parametrize(
    "changed", ["cells,day\n900,0", "day,pH,cells\n0,7,900", "day,cells (10^3)\n0,900", "0,900"]
)
@pytest.mark.parametrize("tables", ["[]", "[{rows: [2, null], columns: {A: day, B: cells}}]"])
def test_changed_headers_are_refused(read, changed, tables):
    with pytest.raises(InputError, match="headers no longer match"):
        read(changed, read("day,cells\n0,900", tables).tables)


def test_what_a_description_leaves_out_or_contradicts_is_noted(read):
    content = "day,Glc (g/l),lactate\n0,1,2\n1,0.5,3"
    notes = "\n".join(read(content, "[{rows: [2, 2], columns: {A: day, B: glucose}}]").notes)
    assert "'Glc (g/l)' speaks of g/l" in notes
    assert "passed over the numbers of 'lactate'" in notes
    assert "line 3: passed over, as data.tables ends" in notes


@pytest.mark.parametrize(
    ("table", "message"),
    [
        (
            "rows: [2, null], columns: {A: day, B: cels}",
            "column B: unknown role 'cels' .*mean cells",
        ),
        ("rows: [2, null], colums: {}", "unknown key 'colums'"),
        ("columns: {A: day}", r"give `rows: \[first, last\]`"),
        ("rows: [3, 2], columns: {A: day}", "the last comes before"),
        ("rows: [2, 3], columns: {1: day}", "not a column's letter"),
        ("rows: [2, 3], columns: {A-B: cells, B: day}", "described twice"),
        ("rows: [2, 3], columns: {A-B: day}", "only one column can be `day`"),
        ("rows: [2, 3], columns: {B: {is: cells, unit: g/l}}", "unknown unit 'g/l'"),
        ("rows: [2, 3], columns: {A: {is: '{time}'}}", "a sample's name is made of"),
        ("rows: [2, 3], columns: {A: {is: {experiment}}}", "put braces in quotes"),
        ("rows: [2, 3], columns: {A: day, B: value}", "`value` goes with `variable`"),
        ("rows: [2, 3], columns: {B-C: {is: cells, day: [1]}}", "day lists 1"),
        ("rows: [2, 3], columns: {A: '{experiment}_{day}', B: cells}", "cell A2: '0' does not fit"),
        ("rows: [2, 3], columns: {A: day, B: {is: cells, day: 1}}", "a time of their own"),
        ("rows: [2, 3], columns: {B: cells}", "no row has both a time and a value"),
        ("rows: [1, 3], columns: {A: day, B: cells}", "cell A1: 'day' is not a number"),
        ("rows: [2, 3], columns: {A: day, B: cells, C: cells}", "cell C2: duplicate sample"),
        ("file: none.csv, rows: [2, 3], columns: {A: day}", r"none\.csv: cannot be read"),
    ],
)
def test_a_mistake_is_named(read, table, message):
    with pytest.raises(InputError, match=message):
        read("day,cells,more\n0,900,910\n1,990,999", f"[{{{table}}}]")


@pytest.mark.parametrize("stray", ["5", "x"])
def test_days_in_the_headers_go_before_a_stray_column_called_elapsed(read, stray):
    found = read(f"replicate,Elapsed,cells_d0,cells_d1\n1,{stray},900,1800", [])
    assert [(r.day, r.value) for r in found.readings] == [(0, 900), (1, 1800)]
