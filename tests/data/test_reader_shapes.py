"""The shapes and spellings of labs' files. The numbers are made up."""
# ruff: noqa: E501

import datetime
import re

import pytest
from openpyxl import Workbook

from mct1evo.data.reader import read_measurements
from mct1evo.model.errors import InputError
from mct1evo.model.quantities import OBSERVABLES

# In model units, by observable, day and replicate. 1.80156 g/l of glucose is 10 mM.
CELLS = {("cells", 0, 1): 2e5, ("cells", 0, 2): 3e5, ("cells", 2, 1): 7e5, ("cells", 2, 2): 8e5}
GLUCOSE = {("glucose", 0, 1): 10, ("glucose", 0, 2): 11, ("glucose", 2, 1): 5, ("glucose", 2, 2): 6}
BOTH = CELLS | GLUCOSE
ACROSS = "0,200000,300000,10,11\n2,700000,800000,5,6"
DOWN = "{0},1,200000,10\n{0},2,300000,11\n{1},1,700000,5\n{1},2,800000,6"
LONG = [(name, day, replicate, value) for (name, day, replicate), value in BOTH.items()]


@pytest.fixture
def read(tmp_path):
    def read(content, **options):
        """Text is a CSV file, and a dict a workbook of such texts or of rows."""
        if isinstance(content, str):
            (path := tmp_path / "lab.csv").write_text(content, encoding="utf-8")
            return read_measurements(path, **options)
        book = Workbook()
        book.remove(book.active)
        for title, rows in content.items():
            sheet = book.create_sheet(title)
            for row in rows.splitlines() if isinstance(rows, str) else rows:
                if isinstance(row, str) and row.startswith("merge "):
                    sheet.merge_cells(row.split()[1])
                else:
                    sheet.append(
                        [typed(c) for c in row.split(",")] if isinstance(row, str) else row
                    )
        book.save(tmp_path / "lab.xlsx")
        return read_measurements(tmp_path / "lab.xlsx", **options)

    return read


def typed(text):
    try:
        return float(text)
    except ValueError:
        return text or None


def values(found, experiment="culture"):
    return {
        (r.observable, r.day, {"A": 1, "B": 2}.get(r.replicate) or int(r.replicate[-1])): r.value
        for r in found.readings
        if r.observable in OBSERVABLES and r.experiment == experiment
    }


def long_table(header, line):
    return "\n".join([header, *(line(*entry) for entry in LONG)])


SHAPES = {
    **{
        pattern: ",".join(["day", *(pattern.format(name, n, "AB"[n - 1]) for name in ("cells", "Glucose") for n in (1, 2))])
        + f"\n{ACROSS}"
        for pattern in (
            "{0} {1}", "{0}{1}", "{0}_rep{1}", "{0} {2}", "{0}_R{1}", "{0} (rep {1})", "Rep{1} {0}",
            "R{1}_{0}", "{0} #{1}", "{0}.{1}", "{0}-{2}", "{0} flask {2}", "{0} [{1}]", "{0} Replicate {1}",
        )
    },
    "tags and units": "t/h,VCD (1e6/mL) R1,VCD (1e6/mL) R2,Glc A [g/L],Glc B [g/L]\n"
    "0,0.2,0.3,1.80156,1.981716\n48,0.7,0.8,0.90078,1.080936",
    "with a mean and sd": "day,cells 1,cells 2,cells mean,cells SD,glucose 1,glucose 2,glucose avg\n"
    "0,200000,300000,250000,7,10,11,10.5\n2,700000,800000,750000,7,5,6,5.5",
    "groups above": f",cells,,glucose (mM),\nday,R1,R2,R1,R2\n{ACROSS}",
    "groups beside the day": f"day,cells,,glucose (mM),\n,1,2,1,2\n{ACROSS}",
    "groups repeated": f"day,cells,cells,glucose,glucose\n,A,B,A,B\n{ACROSS}",
    "groups over digits": f",cells,,glucose (mM),\nday,1,2,1,2\n{ACROSS}",
    "groups alone": f"day,cells,,glucose,\n{ACROSS}",
    "three rows": f"Time,Viable cells,,Glc,\nd,cells/ml,,mM,\n,rep 1,rep 2,rep 1,rep 2\n{ACROSS}",
    "merged": {"a": f"Day,Cells,,Glucose,\n,Y1,Y2,Y1,Y2\n{ACROSS}\nmerge A1:A2\nmerge B1:C1\nmerge D1:E1"},
    "replicates as groups": ",Rep 1,,Rep 2,\nday,cells,glucose,cells,glucose\n"
    "0,200000,10,300000,11\n2,700000,5,800000,6",
    "blocks side by side": "Flask A,,,,Flask B\nday,cells,glucose,,day,cells,glucose\n"
    "0,200000,10,,0,300000,11\n2,700000,5,,2,800000,6",
    "a time for each observable": "day,cells 1,cells 2,day,glucose 1,glucose 2\n"
    "0,200000,300000,2,5,6\n2,700000,800000,0,10,11",
    "stacked by observable": "Cells (x10^5)\nday,R1,R2\n0,2,3\n2,7,8\n\n"
    "Glucose (mM)\nday,R1,R2\n0,10,11\n2,5,6",
    "stacked by replicate": "Replicate 1\nday,cells,glucose\n0,200000,10\n2,700000,5\n\n"
    "Replicate 2\nday,cells,glucose\n0,300000,11\n2,800000,6",
    "a sheet per observable": {
        "VCD (1e5 per ml)": "day,1,2,Mean,SD\n0,2,3,2.5,0.7\n2,7,8,7.5,0.7",
        "Glucose": "time (h),Rep A (mM),Rep B (mM)\n0,10,11\n48,5,6",
        "protocol": "day,what\n0,seeded",
    },
    "a sheet per observable, with values": {
        "cells": "day,replicate,count\n0,1,200000\n0,2,300000\n2,1,700000\n2,2,800000",
        "glc": "day,rep,Concentration (µM)\n0,1,10000\n0,2,11000\n2,1,5000\n2,2,6000",
    },
    "a sheet per replicate": {
        "Rep1": "day,cells,glucose\n0,200000,10\n2,700000,5",
        "Rep2": "day,cells,glucose\n0,300000,11\n2,800000,6",
    },
    "long": long_table("analyte,day,rep,result", lambda *e: ",".join(map(str, e))),
    "long with units": long_table(
        "Time,Time unit,Well,Parameter,Value,Unit",
        lambda name, day, n, value: f"{day * 24},h,{n},"
        + (f"VCD,{value / 1e6},10^6 cells/mL" if name == "cells" else f"Glc,{value * 18.0156},mg/dL"),
    )
    + "\n0,h,1,pH,7.2,\n0,h,1,NH4,<0.2,mM",
    "long with units in the names": long_table(
        "day,replicate,variable,value",
        lambda name, day, n, value: f"{day},{n},{name}{'_uM' * (name != 'cells')},{value * (1 if name == 'cells' else 1000)}",
    ),
    "long with replicates across": "measure,day,R1,R2\ncells,0,200000,300000\n,2,700000,800000\n"
    "glucose,0,10,11\n,2,5,6",
    "days across": "variable,replicate,Day 0,Day 2\ncells,1,200000,700000\ncells,2,300000,800000\n"
    "glucose,1,10,5\nglucose,2,11,6",
    "days in the headers": "rep,cells_d0,cells_d2,glucose 0h,glucose 48h\n"
    "1,200000,700000,10,5\n2,300000,800000,11,6",
    "transposed": "Day,0,2\ncells 1,200000,700000\ncells 2,300000,800000\nglucose 1,10,5\nglucose 2,11,6",
    "no replicate column": "day,cells,glucose\n0,200000,10\n0,300000,11\n2,700000,5\n2,800000,6",
    "a column of units": "day,rep,cells,glucose,glucose_unit\n0,1,200000,1.80156,g/L\n"
    "0,2,300000,11,mM\n2,1,700000,5,mM\n2,2,800000,6,mM",
    "an instrument's export": "Instrument,Analyser 2\nDate,2031-03-09\nOperator,AB\n\n"
    "Date & Time,Flask,Total cells,Viable cells,Viability (%),Glu,Gluc,T (°C),Comment\n"
    ",,cells/mL,cells/mL,%,mmol/L,mmol/L,,\n"
    "2031-03-04 09:00,A,210000,200000,95,1,10,37,\n2031-03-04 09:05,B,310000,300000,97,1,11,37,ok\n"
    "2031-03-06 09:00,A,710000,700000,99,2,5,error,\n2031-03-06 09:05,B,810000,800000,99,2,6,37,",
    "days and hours": "day,hours,rep,cells,glucose\n" + DOWN.format("0,0", "2,48"),
    "days and dates": "date,time,day,rep,cells,glucose\n" + DOWN.format("1/2/2031,9:00,0", "3/2/2031,9:30,2"),
    "a named row of units": "Time,rep,cells,glucose\nunits,,,mM\n" + DOWN.format("0 h", "48 h"),
    "kinds of cells": "day,rep,Cells,,glucose\n,,Total,Viable,\n" + DOWN.replace(",1,", ",1,9,").replace(",2,", ",2,9,").format(0, 2),
    "seeding": "day,rep,cells,glucose\n-1,,50000,n.m.\n" + DOWN.format(0, 2),
    "an index column": ",day,rep,cells,glucose\n" + DOWN.format("7,0", "8,2"),
    **{
        f"{header} {first}": f"{header},rep,cells,glucose\n" + DOWN.format(first, second)
        for header, first, second in [
            ("Date", "2031-02-27", "2031-03-01"),
            ("Date", "27/02/2031", "01/03/2031"),
            ("Date", "2/27/31", "3/1/31"),
            ("Date", "01.02.2031", "03.02.2031"),
            ("Date", "27-Feb-2031", "1 March 2031"),
            ("Date", '"Feb 27, 2031"', '"Mar 1, 2031"'),
            ("Date", "20310227", "20310301"),
            ("Date", "47911.375", "47913.375"),
            ("Timestamp", "2031-03-29T09:00:00+01:00", "2031-03-31T10:00:00+02:00"),
            ("Sample time", "2/27/2031 1:30 PM", "3/1/2031 13:30:00"),
            ("Date,Time", "2031/02/27,09:15", "2031/03/01,09:15"),
            ("Elapsed time (hh:mm)", "0:00", "48:00"),
            *[(h, 0, 48) for h in ("time_h", "t/h", "t [h]", '"Time, h"', "TimeHours", "EFT (hr)", "Hours post seeding", "h")],
            *[(h, 0, 2) for h in ("Culture day", "time_d", "Days in culture", "Time (days)", "Day #")],
        ]
    },
    "Excel's dates": {
        "log": [["Date", "rep", "cells", "glucose"]]
        + [
            [datetime.datetime(2031, 3, 4 + day, 9), n, CELLS["cells", day, n], GLUCOSE["glucose", day, n]]
            for day in (0, 2)
            for n in (1, 2)
        ]
    },
    **{
        f"symbols {symbols}": f"Time (d),Well,Viable cells,Glucose (mM)\n{symbols}\n" + DOWN.format(0, 2)
        for symbols in ("t,rep,VCD,S", "t,w,N,G", "t,,Xv,[Glc]", ",,X,M", "t [d],r,X (cells),c_glc (mM)")
    },
    "symbols, then units": "Time,Flask,Cells,Glucose\nt,r,X,S\nh,,,mM\n" + DOWN.format(0, 48),
    "units, then symbols": "Time,Flask,Cells,Glucose\nh,,,mM\nt,r,X,c(Glc)\n" + DOWN.format(0, 48),
    "symbols above": "t,rep,N,S\nDay,Flask,Cell count,Glucose\n" + DOWN.format(0, 2),
    "symbols with units": "Time,Flask,Cells,Glucose\nt (h),r,X,S (mM)\n" + DOWN.format(0, 48),
    "an empty date": "Date,Elapsed (h),rep,cells,glucose\n" + DOWN.format(",0", ",48"),
    "an empty time": "Time,age (h),rep,cells,glucose\n" + DOWN.format(",0", ",48"),
    "a unit glued on": "CultureHours,rep,cells,glucose\n" + DOWN.format(0, 48),
    "replicates named for some": "day,well,cells,glucose\n0,,200000,\n0,,300000,\n2,,700000,\n"
    "2,,800000,\n0,w1,,10\n0,w2,,11\n2,w1,,5\n2,w2,,6",
    "wells under the quantity": f"day,cells,,glucose,\n,D1,D2,D1,D2\n{ACROSS}",
    "wells on a sheet": {"Cells": "day,B1,D2\n0,200000,300000\n2,700000,800000", "Glucose": "day,E01,F02\n0,10,11\n2,5,6"},
    "spaces": "day  rep cells   glucose (mM)\n" + DOWN.format(0, 2).replace(",", "  "),
    **{
        f"row names and {mark!r}": "\n".join(
            ['"day","rep","cells","glucose"']
            + [f'"r{n}",{row}' for n, row in enumerate(DOWN.format(0, 2).splitlines())]
        ).replace(",", mark)
        for mark in " \t,"
    },
    "replicates in different weeks": "date,rep,cells,glucose\n2031-03-04,1,200000,10\n"
    "2031-03-06,1,700000,5\n2031-03-11,2,300000,11\n2031-03-13,2,800000,6",
}  # fmt: skip


@pytest.mark.parametrize("content", SHAPES.values(), ids=SHAPES)
def test_every_shape_gives_the_same_readings(read, content):
    assert values(read(content)) == pytest.approx(BOTH, rel=1e-9)


@pytest.mark.parametrize("change", [str.upper, str.lower, lambda text: text.replace(",", ";")])
def test_shapes_survive_another_case_or_separator(read, change):
    for name, content in SHAPES.items():
        if isinstance(content, str) and '"' not in content and "TimeHours" not in content:
            found = read(change(content))
            found = {
                (r.observable, r.day, r.value)
                for r in found.readings
                if r.observable in OBSERVABLES
            }
            assert found == {(o, day, value) for (o, day, _), value in BOTH.items()}, name


TWO_EXPERIMENTS = {
    **{
        header: f"{header},day,rep,glucose\nlow,0,1,5\nlow,0,2,6\nhigh,0,1,25\nhigh,0,2,26"
        for header in ("Condition", "batch", "Run ID", "Treatment")
    },
    "runs of a condition": "condition,run,day,glucose\nlow,1,0,5\nlow,2,0,6\nhigh,1,0,25\nhigh,2,0,26",
    "groups": ",low,,high,\nday,glucose 1,glucose 2,glucose 1,glucose 2\n0,5,6,25,26",
    "three rows": "day,low,,high,\n,glucose,,glucose,\n,1,2,1,2\n0,5,6,25,26",
    "groups of a sheet": {"Glucose (mM)": "day,low,,high,\n0,5,6,25,26"},
    "tagged in a sheet": {"Glucose": "day,low_1,low_2,high rep1,high rep2\n0,5,6,25,26"},
    "sheets": {"low": "day,rep,glucose\n0,1,5\n0,2,6", "high": "day,rep,glucose\n0,1,25\n0,2,26"},
    "typed again": {"Glucose": "day,low,high,low,high\n0,5,25,6,26"},
    "typed again above": ",low,low,high,high\nday,glucose,glucose,glucose,glucose\n0,5,6,25,26",
    "numbered by R": {"Glucose": "day,low,low.1,high,high.1\n0,5,6,25,26"},
    "labels beside turned blocks": "low,Tube,7,8\n,day,0,0\n,glucose,5,6\nhigh,Tube,9,10\n,day,0,0\n,glucose,25,26",
    "labels above turned blocks": "low\nday,0,0\nglucose,5,6\n\nhigh\nday,0,0\nglucose,25,26",
    "labels in the corner": "low,day,rep,glucose\n,0,1,5\n,0,2,6\nhigh,day,rep,glucose\n,0,1,25\n,0,2,26",
    "labels over another column": "low,,,,high\npH,day,glucose,,pH,day,glucose\n7,0,5,,7,0,25\n7,0,6,,7,0,26",
    "titles": "low\nday,rep,glucose\n0,1,5\n0,2,6\nhigh\nday,rep,glucose\n0,1,25\n0,2,26",
}


@pytest.mark.parametrize("content", TWO_EXPERIMENTS.values(), ids=TWO_EXPERIMENTS)
def test_experiments_are_kept_apart_with_a_note(read, content):
    found = read(content)
    assert values(found, "low") == {("glucose", 0, 1): 5, ("glucose", 0, 2): 6}
    assert values(found, "high") == {("glucose", 0, 1): 25, ("glucose", 0, 2): 26}
    assert any("experiment" in note for note in found.notes)


def one(header, cell):
    return f"experiment;replicate;day;{header}\nx;1;0;{cell}"


@pytest.mark.parametrize("mapped", [False, True])
@pytest.mark.parametrize(
    ("name", "cell", "value", "headers"),
    [
        ("glucose", 1.80156, 10, "Glc_g_L|glucose g/L|Glc_gL|glucose_g_per_L|Glucose..g.L.|Glc/g L-1"),
        ("glucose", 1.80156, 10, "GlucoseConc_gL|D-glucose, g·l⁻¹|[Glc] (g/L)|Glucose in medium (g/l)"),
        ("glucose", 1.80156, 10, "g/L glucose|Glucose (grams per litre)|glucose_mg_mL|Gluc {g/L}"),
        ("lactate", 90.08, 10, "Lac [mg/dl]|lactate_mg_dL|L-Lactate mg%|Lactic acid (mg/100 ml)"),
        ("lactate", 2500, 2.5, "Lac_uM|lactate µmol/L|lac_umol_l|Lactate (nmol/mL)|Lactate micromolar"),
        ("cells", 0.5, 5e5, "VCD (1e6/mL)|VCD_1e6_mL|VCD [10^6 cells/mL]|Xv (x10⁶ cells mL⁻¹)"),
        ("cells", 0.5, 5e5, "Viable cells (million/ml)|VCD (E6 vc/mL)|cells x 10^6|VCD (10e6/ml)"),
        ("cells", 0.5, 5e5, "10^6 cells/mL|VCD (10^9 cells/L)|cells (10^3/µl)|VCD (1E+06 c/ml)"),
        ("cells", 200, 2e5, "cells_k|Cells (K)|cells_thous|cells_x1k|kcells|cells_e3|cells x1000|VCD k/ml"),
        ("cells", 0.5, 5e5, "cells_e6|cells_M|Mcells/mL|cells (mln)|VCD_E06|cellsE6"),
        ("mct1", 15, 15000, "mct1_k|MCT1 x1000|mct1_e3"),
        ("glucose", 2500, 2.5, "glucoseuM|GLCUMOLL"),
        ("cells", 5000, 5000, "cells/ml|cells per well|Cell density (cells/cm²)|live cells|cell_count"),
    ],
)  # fmt: skip
def test_a_unit_is_never_lost(read, name, cell, value, headers, mapped):
    for header in headers.split("|"):
        found = read(one(header, cell), columns={name: header} if mapped else {})
        assert [(r.observable, r.value) for r in found.readings] == [(name, value)], header


@pytest.mark.parametrize(
    ("name", "header", "theirs", "value"),
    [
        *[("glucose", h, h, 10) for h in ("S_g_L", "SugargL", "g/L", "mgmL", "Blood sugar g/l")],
        ("glucose", "S_g_L", "S", 10),
        *[("glucose", h, h, 1.80156) for h in ("S", "M", "medium", "Glc sup")],
        *[("mct1", h, h, 1.80156) for h in ("Live | Mean (FL1-A)", "FL1 525 nm")],
        ("cells", "N_k", "N_k", 1801.56),
    ],
)
def test_a_header_of_their_own_keeps_its_unit(read, name, header, theirs, value):
    assert read(one(header, 1.80156), columns={name: theirs}).readings[0].value == value


@pytest.mark.parametrize("mapped", [False, True])
@pytest.mark.parametrize(
    "header",
    ["Glc_oz_gal", "glucose ppm", "Glc_pct", "glucose_mg", "Glc (g/kg)", "glucose %", "Glc [xyz]"],
)
def test_an_unknown_unit_is_refused(read, header, mapped):
    with pytest.raises(InputError, match="cell D1: unknown unit"):
        read(one(header, 4), columns={"glucose": header} if mapped else {})


@pytest.mark.parametrize(
    "header", ["CultureHours", "ELAPSEDHRS", "incubationhr", "HoursInMedium", "GrowthHours", "hpi"]
)
def test_hours_inside_a_header_of_their_own(read, header):
    assert read(f"{header},cells\n18,900", columns={"day": header}).readings[0].day == 0.75


@pytest.mark.parametrize(
    "names", [("5 mM", "25 mM"), ("G0.5", "G1"), ("KO 1", "KO 2"), ("WT", "KO")]
)
def test_a_header_that_is_typed_again_is_a_condition(read, names):
    found = read({"Glucose": "day,{0},{0},{1},{1}\n0,5,6,25,26".format(*names)})
    assert values(found, names[0]) == {("glucose", 0, 1): 5, ("glucose", 0, 2): 6}
    assert values(found, names[1]) == {("glucose", 0, 1): 25, ("glucose", 0, 2): 26}


def test_a_condition_that_is_typed_again_keeps_its_unit(read):
    found = read({"Glucose": "day,low (g/l),low (g/l),high (g/l),high (g/l)\n0" + ",1.80156" * 4})
    assert [reading.value for reading in found.readings] == [10] * 4


def test_a_condition_in_two_columns(read):
    content = (
        "seeding,drug,day,cells\nlow,a,0,900\nlow,a,1,990\nlow,,0,800\nhigh,a,0,5000\nhigh,,0,6000"
    )
    found = read(content, columns={"experiment": ["seeding", "drug"]})
    assert list(found.experiments) == ["low a", "low", "high a", "high"]
    assert (
        "a low"
        in read(
            content.replace(",,", ",b,"), columns={"experiment": ["drug", "seeding"]}
        ).experiments
    )


def test_under_a_title_only_the_cultures_are_counts(read):
    header = "Date Time,Elapsed,Frame,glucose,no glucose,glucose (Std Err)"
    rows = "2031-03-24 10:00,0,1,2100,2200,30\n2031-03-25 10:00,24,2,3900,3000,40"
    found = read(f"Objects\n{header}\n{rows}", columns={"cells": "Objects"})
    assert [r[1:4] + r[5:6] for r in found.readings] == [
        ("glucose", "cells", 0, 2100), ("glucose", "cells", 1, 3900),
        ("no glucose", "cells", 0, 2200), ("no glucose", "cells", 1, 3000),
    ]  # fmt: skip


@pytest.mark.parametrize(
    ("content", "offered"),
    [
        ("day,oxygen,Elapsed2\n0,95,0\n1,80,24", None),
        ("t,cells\n0,900\n24,990\n48,999", "such as {day: h}"),
        ("t,cells\n0,900\n2880,990\n5760,999", "such as {day: min}"),
        ("day,glucose (YSI),glucose (Nova)\n0,4,900", None),
        ("day,glucose,glucose\n0,4,900", "such as {glucose: 'glucose#1'}"),
    ],
)
def test_a_setting_is_offered_only_if_it_gives_plausible_readings(read, content, offered):
    with pytest.raises(InputError) as refusal:
        read(content)
    assert (
        str(refusal.value).endswith(offered) if offered else "such as {" not in str(refusal.value)
    )


def test_glutamate_is_not_offered_as_glucose_nor_taken_in_silence(read):
    content = "day,cells,Glutamate\n0,900,2"
    assert "glucose" not in " ".join(read(content).notes)
    assert "another quantity" in " ".join(read(content, columns={"glucose": "Glutamate"}).notes)


def test_units_from_the_setting(read):
    columns, units = {"day": "T", "glucose": "S"}, {"day": "h", "glucose": "g/l"}
    found = read("T,S\n0,1.80156\n48,0.90078", columns=columns, units=units)
    assert values(found) == {("glucose", 0, 1): 10, ("glucose", 2, 1): 5}
    for header in ("glucose (mg/ml)", "glucose (YSI)"):
        assert read(one(header, 1.80156), units={"glucose": "g/l"}).readings[0].value == 10


TWICE = ",before feed,after feed\nday,glucose,glucose\n0,4,9"


@pytest.mark.parametrize(
    ("theirs", "value"),
    [("glucose", 4), ("glucose#1", 4), ("glucose#2", 9), ("after feed glucose", 9)],
)
def test_one_header_twice_is_settled_by_a_setting(read, theirs, value):
    assert values(read(TWICE, columns={"glucose": theirs})) == {("glucose", 0, 1): value}


def test_the_sample_before_a_feed_is_the_default(read):
    content = ",after feed,before feed\nday,glucose,glucose\n0,9,4"
    assert values(read(content, columns={"glucose": "glucose"})) == {("glucose", 0, 1): 4}


def test_dates_are_settled_by_settings(read):
    content = "date,glucose\n01/02/2031,9\n01/03/2031,4"
    for options, days in [
        ({"dates": "day-first"}, [0, 28]),
        ({"dates": "month-first"}, [0, 1]),
        ({"dates": "month-first", "start": "2031-01-01 12:00"}, [0.5, 1.5]),
        ({"dates": "month-first", "start": "2031-01-03"}, [0]),
    ]:
        assert [reading.day for reading in read(content, **options).readings] == days


def test_dates_count_from_the_experiment_that_is_followed(read):
    content = "experiment,date,mct1\nb,2031-03-08,7\na,2031-03-04,5\na,2031-03-09,9"
    assert [reading.day for reading in read(content).readings] == [0, 5, 0]
    assert [reading.day for reading in read(content, follows={"b": "a"}).readings] == [0, 5, 4]


REFUSED = [
    (TWICE, {}, r"second column for glucose.*data.columns, such as \{glucose: 'glucose#1'\}"),
    ("day,Glc,Glc\n0,4,9", {"columns": {"glucose": "Glc"}}, "second column for glucose"),
    ("day,glucose 5,glucose 25\n0,5,25", {}, "second column for glucose"),
    ("day,glucose,,\n0,10,0.4,3\n2,5,0.2,3", {}, "too unlike 'glucose' to be a replicate"),
    ("day,glucose\n0,10,5\n2,5,25", {}, "more fields|no header"),
    ("date,glucose\n01/02/2031,9\n03/02/2031,4", {}, "either way; set data.dates"),
    ("date,glucose\n13/02/2031,9\n02/14/2031,4", {}, "both orders"),
    ("day,glucose\n0,9\n2031-02-14,4", {}, "mixes dates"),
    ("t,glucose\n0,9\n24,4", {}, r"no unit.*data.units, such as \{day: h\}"),
    ("time_yr,glucose\n0,9\n24,4", {}, "unknown unit 'yr'"),
    ("day,hours,glucose\n1,0,9\n2,24,4", {}, "second column for day"),
    ("day,glucose (mM)\n0,9", {"units": {"glucose": "g/l"}}, "in 'mM', but data.units says 'g/l'"),
    ("time_h,glucose\n0,9", {"units": {"day": "d"}}, "in 'h', but data.units says 'd'"),
    ("day,glucose\n0,9", {"units": {"glucose": "oz"}}, "data.units: unknown unit 'oz'"),
    ("day,glucose (mM)\n,g/l\n0,9", {}, "unknown unit|contradicts"),
    ("day,S_xy\n0,9", {"columns": {"glucose": "S_xy"}}, "unknown unit 'xy'.*data.units"),
    ("day,Glc g/L/h\n0,9", {"columns": {"glucose": "Glc g/L/h"}}, "unknown unit"),
    ("day,variable,value,unit\n0,glucose,9,oz", {}, "cell C2: unknown unit 'oz'"),
    ("day,variable,value,unit\n0,glucose,2,g/l\n1,glucose,1,", {}, "cell C3: .*none in this one"),
    ("day,glucose\n0,4.5\nAll concentrations in g/L", {}, "line 3: .*g/L.*data.units"),
    ("day,medium,glucose\n0,low,5\n0,high,25", {}, r"data.columns, such as \{experiment: 'medium'\}"),
    ("day,dose,glucose\n0,0,5\n0,9,5\n1,0,3\n1,9,4", {}, "'dose' seems to tell cultures apart"),
    ("hours,ID,glucose\n0,a,5\n1,b,25\n24,a,3\n25,b,20", {}, "'ID' seems to tell cultures apart"),
    ("day,glucose\nlow\n0,5\nhigh\n0,25", {}, "nothing says which culture"),
    ("day,glucose\n0,9\n1,3\n1,9\n2,4", {}, "also at .*cell A3"),
    (",g/L,\nday,glucose,lactate\n0,4,1", {}, "'lactate' has no unit"),
    ("day,N_bn\n0,2", {"columns": {"cells": "N_bn"}}, "unknown unit 'bn'"),
    ("Time (hh:mm),cells\n0,900\n24,990", {"columns": {"day": "Time (hh:mm)"}}, "no unit"),
    ("variable,0,1,2\ncells,900,990,999", {}, "if the times run along a row"),
    ("day,R1,R2\n0,5,6", {}, "no column of cells.*data.columns"),
    ({"Glucose": "day,absorbance,dilution\n0,0.5,10"}, {}, "no column of cells"),
    ({"data": "day,cells,glucose\n0,900,5", "feeds": "day,glucose\n1,20"}, {}, "data.sheet"),
    ({"raw": "day,glucose\n0,5", "corrected": "day,glucose\n0,6"}, {}, "data.sheet"),
    ("day,rep,glucose\n0,1,5\nhigh\nday,rep,glucose,lactate\n0,1,25,", {}, "a second table of the same"),
    ("id,day,glucose\na,0,4.5\n,All in g/L", {}, "line 3: .*g/L"),
    ("day cells glucose\n0 9000 5\n1 4\n2 9900 3", {}, "2 fields under 3 headers"),
    ("day,cells,glucose (mM)\nd,,left over\n0,900,5", {}, "may or may not be glucose"),
    ("day,mct1_cv\n0,30", {}, "a CV needs"),
    ("day,mct1 (10^3),mct1_sd\n0,15,3", {}, "its sd has no unit"),
]  # fmt: skip


@pytest.mark.parametrize(("content", "options", "message"), REFUSED, ids=[r[2] for r in REFUSED])
def test_what_could_be_misread_is_refused(read, content, options, message):
    with pytest.raises(InputError, match=message):
        read(content, **options)


@pytest.mark.parametrize(
    ("header", "cell"),
    [("ammonia", "<0.2"), ("pH", "#DIV/0!"), ("Glc", "3"), ("Glucose_g_L", "3"), ("glucose 2", "3"),
     ("glucose uptake (oz)", "3"), ("batch", "7"), ("date", "1/2/31"), ("Viable cells (%)", "93"),
     ("T (°C)", "37"), ("unit", "ICU"), ("MCT12", "5"), ("OD;OD", "1;2")],
)  # fmt: skip
def test_a_column_that_is_not_used_never_blocks(read, header, cell):
    other = ";".join(["1"] * len(cell.split(";")))
    found = read(one(f"glucose;{header}", f"5;{cell}") + f"\nx;2;0;6;{other}\nx;3;0;7;{other}")
    assert values(found, "x") == {("glucose", 0, n): 4 + n for n in (1, 2, 3)}


@pytest.mark.parametrize(
    ("content", "note"),
    [
        ("day,Glc_g_L\n0,5", "is read as glucose, in g/L;"),
        ("day,Glc\n0,5", "'Glc' is read as glucose"),
        ("day,glucose\n0,5", "no experiment column, so all is read as 'culture'"),
        ("day,glucose\n0,5", "no replicate column"),
        ("day,cells/ml\n0,5000", "the cells in 1 ml"),
        ("day,glucose\n-1,5\n0,5", "line 2: passed over, as day -1 is before day 0"),
        ("date,glucose\n2031-03-04,5", "first sample, 2031-03-04"),
        ("day,rep,medium,glucose\n0,1,a,5\n0,2,b,9\n1,1,a,4\n1,2,b,8", "'medium' are pooled"),
        ("day,glucose\n0,450", "far above .* likely mg/dl"),
        ("day,lactate\n0,12000", "far above .* likely µM"),
        ("day,glucose\n0,0.025", "far below .* likely M"),
        ("day,glucose (g/l)\n0,25", "far above .* likely mM"),
        ("day,VCD\n0,0.3", "in millions"),
        ("day,glucose\n0,5\n24,4\n48,3", "may be hours"),
        ("day,MCT1 median\n0,900", "is a median, but the model needs the arithmetic mean"),
        ("day,mct1 (Geo Mean)\n0,900", "is a geometric mean"),
        ("day,MCT1 gMFI\n0,900", "is a geometric mean"),
        ("day,mct1,mct1_cv\n0,900,0.3", "not in per cent"),
    ],
)
def test_guesses_and_doubts_are_noted(read, content, note):
    assert re.search(note, "\n".join(read(content).notes))


@pytest.mark.parametrize(
    ("headers", "cells", "variance"),
    [
        ("mct1;mct1_sd", "1000;300", 9e4),
        ("mct1;mct1_cv", "1000;30", 9e4),
        ("MCT1 mean;MCT1 CV (%)", "1000;30%", 9e4),
        ("MCT1 mean;MCT1 %CV", "1000;30", 9e4),
        ("mct1 (10^3);MCT1 SD (10^3)", "1;0.3", 9e4),
        ("mct1;mct1_cv;mct1_sd", "1000;50;300", 9e4),
        ("mct1;mct1_sd;mct1_variance", "1000;500;90000", 9e4),
        ("mct1;mct1_sd;glucose;glucose_sd", "1000;20;5;0.1", None),  # between replicates
    ],
)
def test_the_spread_of_mct1_gives_its_variance(read, headers, cells, variance):
    found = values(read(one(headers, cells)), "x")
    assert (found["mct1", 0, 1], found.get(("mct1_variance", 0, 1))) == (1000, variance)
