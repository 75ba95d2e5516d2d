"""FCS files, written here byte by byte from simulated events."""

import os
import shutil
import subprocess
import sys

import flowio
import numpy as np
import pytest
from scipy import stats

import mct1evo
from mct1evo.analyses.distributions import compute, summary
from mct1evo.analyses.measurements import figure as measurements_figure
from mct1evo.analyses.measurements.compute import gates
from mct1evo.data.cytometry import cache, events
from mct1evo.data.reader import read_measurements
from mct1evo.model.errors import InputError
from mct1evo.model.problem import Problem
from mct1evo.solvers.choice import make_solver
from mct1evo.study.plan import Plan
from mct1evo.study.study import Study

STORED = np.array([[100, 10], [200, 20], [300, 60], [400, 110]])  # FSC and FL1


def fcs(
    values=STORED, *, bits=32, kind="F", order="<", version="3.1", shift=(0, 0), more=0, **keywords
):
    """`shift` moves the end of the events in the header and in the keywords."""
    values = np.asarray(values)
    widths = np.broadcast_to(bits, values.shape[1]) // 8
    if kind == "I":
        end = "little" if order == "<" else "big"
        cells = (
            int(v).to_bytes(w, end) for row in values for v, w in zip(row, widths, strict=True)
        )
        data = b"".join(cells)
    else:
        data = values.astype(f"{order}f{widths[0]}").tobytes()
    start = 1024
    stop = start + len(data) - 1
    text = {"BYTEORD": "1,2,3,4" if order == "<" else "4,3,2,1", "DATATYPE": kind, "MODE": "L"}
    text |= {"PAR": len(widths), "TOT": len(values), "NEXTDATA": (stop + 1) * more}
    text |= {"BEGINDATA": start, "ENDDATA": stop + shift[1]} if version != "2.0" else {}
    for n, (name, width) in enumerate(zip(("FSC", "FL1", "FL2"), widths, strict=False), 1):
        text |= {f"P{n}N": name, f"P{n}B": 8 * width, f"P{n}R": 1024, f"P{n}E": "0,0"}
    pairs = (f"${key}/{value}/" for key, value in (text | keywords).items() if value is not None)
    segment = ("/" + "".join(pairs)).encode()
    places = (58, 57 + len(segment), start, stop + shift[0], 0, 0)
    header = f"FCS{version}    " + "".join(f"{place:8d}" for place in places)
    return (header.encode() + segment).ljust(start) + data


@pytest.fixture
def read(tmp_path, monkeypatch):
    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path / "cache"))
    (tmp_path / "lab/fcs").mkdir(parents=True)
    (tmp_path / "lab/lab.csv").write_text("day,cytometry\n0,fcs\\a.fcs\n")

    def read(content=None, folder="lab", **settings):
        if content is not None:
            (tmp_path / folder / "fcs/a.fcs").write_bytes(content)
        file = tmp_path / folder / "lab.csv"
        return read_measurements(file, cytometry={"channel": "FL1"} | settings)

    return read


def moments(found):
    return [reading.value for reading in found.readings]


def moments_of(values):
    return pytest.approx([np.mean(values), np.var(values, ddof=1)], rel=1e-6)


SAME = {
    "floats": fcs(),
    "big-endian doubles": fcs(bits=64, kind="D", order=">"),
    **{
        f"{bits} bits {o}": fcs(bits=bits, kind="I", order=o) for bits in (16, 24, 32) for o in "<>"
    },
    "mixed widths": fcs(bits=(24, 8), kind="I"),
    "flags above the range": fcs(STORED + 0xFC00, bits=16, kind="I", P2R=1000),
    "version 2 with no count": fcs(version="2.0", bits=16, kind="I", TOT=None),
    "ends one too far": fcs(shift=(1, 1)),
    "the header is wrong": fcs(shift=(40, 0)),
    "the keywords are wrong": fcs(shift=(0, -8)),
    "padded": fcs(shift=(24, 24)) + bytes(24),
    "floats that claim log": fcs(P2E="4,1"),
    "gain": fcs(STORED * 2.5, P2G="2,5"),
    "Cytek's gain": fcs(STORED * 4, CytekP01G=9, CytekP02G="4.00"),
    "Beckman's gain": fcs(STORED * 5, **{"@P2GAIN": 5}),
    "a gain that is recorded twice": fcs(STORED * 2, P2G=2, CytekP02G=2),
    "gain after an empty value": fcs(STORED * 2, COM="", P2G=2),
    "no last delimiter": fcs(STORED * 12, P2G=1).replace(b"$P2G/1/", b"$P2G/12"),
    "faults elsewhere": fcs(
        TIMESTEP="xyz", P1G="high", P1E="?", BEGINANALYSIS=9999, ENDANALYSIS=99999
    ),
    **{f"delimited by {mark}": fcs().replace(b"/", mark.encode()) for mark in "^|\\\f*"},
    "a value that ends in the delimiter": fcs(STORED * 2, PATH="C://data//", P2G=2),
    "named by its stain": fcs(P2N="B530", P2S="fl1"),
    "second dataset": fcs(STORED * 3, version="2.0", P2N="FL1 LOG", more=1) + fcs(),
}


@pytest.mark.parametrize("content", SAME.values(), ids=SAME)
def test_instruments_quirks_change_nothing(read, content):
    assert moments(read(content)) == moments_of(STORED[:, 1])


@pytest.mark.parametrize("segment", [b"/$P2G/2/", b"$P2G/2/ ", b"|$P2G|2|"])
def test_keywords_in_a_second_segment(read, segment):
    content = fcs(STORED * 2, BEGINSTEXT=1056, ENDSTEXT=1063) + segment
    assert moments(read(content)) == moments_of(STORED[:, 1])


def test_a_name_with_the_delimiter_in_it(read):
    assert moments(read(fcs(P2S="MCT1//FITC"), channel="MCT1/FITC")) == moments_of(STORED[:, 1])


def test_of_two_places_the_events_follow_the_keywords(read):
    content = fcs(BEGINDATA=1040, ENDDATA=1071) + bytes(16)
    content = content[:18] + b"%8d" % 1023 + content[26:]
    assert moments(read(content)) == moments_of(STORED[:, 1])


def test_a_logarithmic_amplifier_has_no_gain(read):
    content = fcs([[1, 256], [1, 512]], bits=16, kind="I", P2E="4,1", P2G=8)
    assert moments(read(content)) == moments_of([10, 100])


@pytest.mark.parametrize("name", ["Comp-FL1", "FJComp-FL1", "<FL1>"])
def test_an_export_is_not_compensated_twice(read, name):
    found = read(fcs(P2N=name, SPILL="2,FSC,FL1,1,0.5,0,1"), channel=name, compensate=True)
    assert moments(found) == moments_of(STORED[:, 1])
    assert "compensated already" in "".join(found.notes)


def test_a_transformed_export_is_refused_if_marked_and_else_doubted(read):
    def marked(top):
        return fcs(TRANSFORMATION="custom", **{"flowCore_$P2Rmax": top})

    with pytest.raises(InputError, match="transformed by other software"):
        read(marked(8.16))
    assert moments(read(marked(262143))) == moments_of(STORED[:, 1])
    assert "needs linear values" in "".join(read(fcs(np.arcsinh(STORED), P2R=2**18)).notes)


def tube(debris=0.0, doublets=0.0, dead=0.0, count=6000, pulse="FSC-H"):
    """Cells of MCT1 5000 ± 1000, among these shares of strays. A doublet has one cell's height."""
    rng = np.random.default_rng(0)

    def cells(share, size=1.0, grain=1.0):
        area = size * rng.lognormal(np.log(1e5), 0.18, n := int(share * count))
        side = grain * area * rng.lognormal(-0.7, 0.2, n)
        return np.c_[area, size * rng.normal(5000, 1000, n), side, area * rng.normal(0.8, 0.03, n)]

    one, other = cells(doublets), cells(doublets)
    pairs = np.c_[(one + other)[:, :3], np.maximum(one, other)[:, 3]]
    singles = cells(1 - debris - doublets - dead)
    values = np.r_[singles, pairs, cells(debris, 0.12), cells(dead, 0.45, 4)]
    values[:, 3] = 64 * values[:, 0] / values[:, 3] if pulse.endswith("W") else values[:, 3]
    names = {"P1N": "FSC-A", "P3N": "SSC-A", "P4N": pulse, "P4B": 32}
    return fcs(values, **names | {f"P{n}R": 2**20 for n in range(1, 5)}), len(singles)


@pytest.mark.parametrize(
    "strays",
    [
        {},
        {"doublets": 0.05},
        {"doublets": 0.25, "pulse": "FSC-W"},
        {"doublets": 0.45},
        {"debris": 0.7},
        {"debris": 0.2, "doublets": 0.08, "dead": 0.35},
    ],
    ids=str,
)
def test_cleaning_keeps_the_single_intact_cells(read, strays):
    content, singles = tube(**strays)
    found = read(content, clean=True)
    assert moments(found) == [pytest.approx(5000, rel=0.01), pytest.approx(1e6, rel=0.06)]
    assert found.distributions[0].summary.kept == pytest.approx(singles, rel=0.03)
    assert not strays or moments(read(content))[1] > 2e6


def test_without_scatter_nothing_is_cleaned(read):
    found = read(fcs(P1N="FL3"), clean=True)
    assert moments(found) == moments_of(STORED[:, 1])
    assert "not cleaned, for want of forward scatter" in "".join(found.notes)


@pytest.mark.filterwarnings("ignore")
def test_a_few_events_that_carry_the_variance_are_a_caution(read, tmp_path):
    values = np.random.default_rng(0).normal(500, 80, 5000)
    assert read(fcs(np.c_[values, values])).cautions == ()
    values[:5] = 6000
    assert "5 events make 83% of the variance" in read(fcs(np.c_[values, values])).cautions[0]
    (file := tmp_path / "lab/lab.csv").write_text("day,cytometry\n0,fcs/a.fcs\n1,fcs/a.fcs")
    settings = {"data": {"cytometry": {"channel": "FL1", "clean": False}}}
    mct1evo.init(tmp_path / "study", data=file, settings=settings)
    assert "5 events make" in Plan(Study.open(tmp_path / "study")).cautions[0]
    with pytest.warns(UserWarning, match="5 events make"):
        mct1evo.check(folder=tmp_path / "study")


def test_the_gate_is_drawn(read):
    content, _ = tube(debris=0.3)
    drawn = measurements_figure.gates(gates(read(content, clean=True).distributions), 0, 12)
    assert [ax.get_ylabel() for ax in drawn.axes] == ["SSC-A", "FSC-H"]
    left_out, kept = (line.get_xdata() for line in drawn.axes[0].lines[::2])
    assert np.median(left_out) < 2e4 < kept.min()
    assert len(kept) / (len(kept) + len(left_out)) == pytest.approx(0.7, abs=0.03)


def test_a_workspace_needs_its_file_and_its_extra(read, tmp_path, monkeypatch):
    workspace = {"file": "lab.wsp", "population": "live"}
    with pytest.raises(InputError, match=r"no file .*lab\.wsp"):
        read(fcs(), workspace=workspace)
    (tmp_path / "lab/lab.wsp").write_text("<Workspace/>")
    monkeypatch.setitem(sys.modules, "flowkit", None)
    with pytest.raises(InputError, match=r"mct1evo\[gating\]"):
        read(workspace=workspace)


@pytest.mark.parametrize(
    ("first", "second", "told"),
    [
        ({"P2V": 450}, {"P2V": 500}, "450 in a.fcs, 500 in b.fcs"),
        ({"BD$WORD15": 450}, {"BD$WORD15": 500}, "BDWORD15 500 in b.fcs"),
        ({"ACME_P2_GAIN": 1}, {"ACME_P2_GAIN": 4}, "ACME_P2_GAIN 4 in b.fcs"),
        ({"FL1 Voltage": 450}, {"FL1 Voltage": 500}, "FL1 VOLTAGE 500 in b.fcs"),
        ({"P2G": 1, "CytekP02G": 1}, {"P2G": 1, "CytekP02G": 4}, "CYTEKP02G 4 in b.fcs"),
        ({"CytekP02G": 1}, {"CytekP02G": 4}, None),  # it is undone
        ({"P2V": 450, "P1V": 1, "P12V": 1}, {"P2V": "450.0", "P1V": 2, "P12V": 2}, None),
    ],
)
def test_a_changed_detector_is_a_caution(read, tmp_path, first, second, told):
    (tmp_path / "lab/lab.csv").write_text("day,cytometry\n0,fcs/a.fcs\n1,fcs/b.fcs\n")
    (tmp_path / "lab/fcs/b.fcs").write_bytes(fcs(**second))
    cautions = read(fcs(**first)).cautions
    assert [told in caution for caution in cautions] == ([True] if told else [])


@pytest.mark.parametrize(
    ("name", "stain", "marker"),
    [
        *((name, "", name) for name in ("PECAM1", "Perforin", "Integrin", "Ki-67", "p53", "B220")),
        *((name, "", name) for name in ("HLA-A", "B7-H3", "PD-L1", "Cyclin B1", "Flt3", "mCherry")),
        ("CD44 FITC-A", "", "CD44"),
        ("CD44-A", "", "CD44"),
        ("GFP-A", "", "GFP"),
        ("Comp-GFP-A", "", "GFP"),
        ("Intensity_MeanIntensity_Sox2", "", "Sox2"),
        ("FL1-A", "CD44", "CD44"),
        ("GFP-A", "anti-CD44", "CD44"),
        ("BL1-A", "GFP-A", "GFP"),
        ("B2-A", "Annexin V FITC", "Annexin V"),
        ("Comp-PE-Cy7-A", "HLA-DR PE-Cy7", "HLA-DR"),
        ("FL4-A", "FPR1: AF 647-A", "FPR1"),
        ("GFP-A", "mct1 AF488", "MCT1"),
        ("FL7-A", "GFP//FITC-A", "MCT1"),
        ("VL1-A", "Alexa Fluor™ 405-A", "MCT1"),
        ("FL5-A", "BB700: PerCP-Cy5.5-A", "MCT1"),
        ("FL 6 Log", "Violet 1", "MCT1"),
        *((name, "", "MCT1") for name in ("FL1 INT LOG", "Comp-FL1-A", "PE-Texas Red-A", "V450")),
        *((name, "", "MCT1") for name in ("B 530_30-A", "YG1-A", "GRN-B-HLin", "channel_A", "MFI")),
        *((name, "", "MCT1") for name in ("APC-H7-A", "PerCP-Cy5-5-A", "BV421-A", "IntDen", "Ch2")),
    ],
)
def test_the_channel_or_its_stain_names_the_marker(read, name, stain, marker):
    found = read(fcs(P2N=name, P2S=stain or None), channel=name)
    assert found.marker == marker
    assert f"{marker} is {name!r} of 1 file" in " ".join(found.notes)


@pytest.mark.parametrize(
    ("header", "channel"),
    [
        ("Time,FSC-A,SSC-A,Width,GFP-A,GFP-H", "GFP-A"),
        ("FL1-A :: CD44,FL2-A :: MCT1 PE,FS Lin,SS Log,HDR-T,Event Count", "FL2-A"),
        (",Area,X,Y,Label,Mean", "Mean"),
    ],
)
def test_the_only_channel_is_taken(tmp_path, header, channel):
    (tmp_path / "a.csv").write_text(f"{header}\n1,2,3,4,5,6\n2,3,4,5,6,7")
    (tmp_path / "lab.csv").write_text("day,cytometry\n0,a.csv")
    found = read_measurements(tmp_path / "lab.csv")
    assert found.channel == channel
    assert f"{channel!r} is read, as no other channel" in " ".join(found.notes)


@pytest.mark.filterwarnings("ignore")
@pytest.mark.parametrize(
    ("column", "last", "channel"),
    [("glucose", "a", "FL1"), ("glucose", "lost", None), ("mct1", "a", None)],
)
def test_a_new_study_records_the_only_channel(read, tmp_path, column, last, channel):
    read(fcs())
    rows = f"day,cells,{column},cytometry\n0,900,5,fcs/a.fcs\n1,990,4,fcs/{last}.fcs"
    (tmp_path / "lab/lab.csv").write_text(rows)
    mct1evo.init(tmp_path / "study", data=tmp_path / "lab/lab.csv")
    study = Study.open(tmp_path / "study")
    assert study.config.data.cytometry.channel == channel
    assert len(study.measurements.distributions) == (2 if channel else 0)


@pytest.mark.parametrize("settings", [{"marker": "CD44"}, {"data": {"columns": {"mct1": "CD44"}}}])
def test_a_typed_marker_keeps_its_name(tmp_path, settings, recwarn):
    (tmp_path / "MCT1").mkdir()
    file = tmp_path / "MCT1/MCT1 lab.csv"
    file.write_text("day,cells,CD44,note\n0,900,70,a\n1,990,,b")
    mct1evo.init(tmp_path / "study", data=file, settings=settings)
    study = Study.open(tmp_path / "study")
    assert (study.marker, study.means["culture", "mct1", 0]) == ("CD44", 70)
    said = " ".join(str(warning.message) for warning in recwarn)
    assert "CD44 readings" in said
    assert "MCT1" not in said.replace(str(file), "")
    assert study.worded(f"MCT1 in {file}") == f"CD44 in {file}"


def test_with_no_channel_the_column_is_passed_over(read, tmp_path):
    (tmp_path / "lab/lab.csv").write_text("day,cells,cytometry\n0,900,fcs/a.fcs\n1,990,lost.fcs\n")
    found = read(fcs(), channel=None)
    assert moments(found) == [900, 990]
    assert "passed over; to read them, set data.cytometry.channel" in found.notes[-1]


def test_log_amplification_is_undone_as_flowio_does(read, tmp_path):
    found = read(fcs([[1, 0], [1, 256], [1, 512], [1, 768]], bits=16, kind="I", P2E="4,0"))
    assert moments(found) == moments_of([1, 10, 100, 1000])
    assert moments(found) == moments_of(
        flowio.FlowData(tmp_path / "lab/fcs/a.fcs").as_array()[:, 1]
    )
    assert "4 decades of log amplification undone; not compensated; no gate" in found.notes[-2]


@pytest.mark.parametrize(
    "matrix", ["2,FL1,FL2,1,0.1,0.25,1", "2,FL2,FL1,1,0.25,0.1,1", "2,2,3,1,0,0,1,0,25,1,0"]
)
def test_compensation_comes_before_the_gates(read, matrix):
    size, mct1, dye = np.array([[5, 9, 9, 9, 9], [80, -10, 20, 60, 900], [0, 40, 80, 8, 110]])
    content = fcs(np.c_[size, mct1 + 0.25 * dye, dye + 0.1 * mct1], SPILLOVER=matrix)
    found = read(content, compensate=True, gates={"FSC": (6, None), "FL2": (None, 100)})
    assert moments(found) == moments_of([-10, 20, 60])
    assert "compensated with the file's matrix; gated on FSC, FL2; 3 of 5" in "".join(found.notes)
    found = read(content)
    assert moments(found) == moments_of(mct1 + 0.25 * dye)
    assert "not compensated (data.cytometry.compensate" in "".join(found.notes)


def test_events_at_the_top_of_the_scale_are_noted(read):
    values = np.c_[np.ones(1000), np.minimum(np.arange(100, 1100), 1023)]
    assert any("7.7% of the events of a.fcs are at the top" in n for n in read(fcs(values)).notes)
    assert not any("top of the scale" in note for note in read(fcs(values[:900])).notes)


TWO = fcs(more=1) + fcs(STORED * 2)
REFUSED = [
    (fcs(), {"channel": "PE"}, "no channel 'PE'.*it has 'FSC', 'FL1'"),
    (fcs(P1N="FL2"), {"channel": None}, "set data.cytometry.channel.*it has 'FL2', 'FL1'"),
    (fcs(), {"gates": {"SSC": (0, 1)}}, "no channel 'SSC', which data.cytometry.gates"),
    (fcs(), {"gates": {"FSC": (0, 1)}}, "0 of its 4 events pass"),
    (fcs(), {"compensate": True}, "no spillover matrix"),
    (fcs(SPILL="2,FSC,FL1,1,1,1,1"), {"compensate": True}, "matrix is damaged"),
    (fcs(P1N="FL1"), {}, "2 channels are called 'FL1'"),
    (TWO, {}, "2 datasets have 'FL1'; set data.cytometry.dataset"),
    (TWO, {"dataset": 3}, "holds 2"),
    (TWO[:-8], {"dataset": 2}, "truncated"),
    (TWO[:1040], {"dataset": 1}, "truncated"),
    (fcs()[:-1], {}, "truncated"),
    (fcs()[:100], {}, "truncated"),
    (fcs(TOT=3), {}, "offsets do not say"),
    (fcs(BEGINDATA=1020, ENDDATA=1051), {}, "offsets do not say"),
    (fcs(TOT=0), {}, "no events"),
    (fcs(DATATYPE="A"), {}, "cannot decode"),
    (fcs(bits=16, kind="I", P2B=10), {}, "cannot decode"),
    (fcs(BYTEORD="3,4,1,2"), {}, "byte order"),
    (fcs(MODE="C"), {}, "histograms"),
    (fcs(P2G="high"), {}, "P2G is 'high'"),
    (fcs(STORED * np.nan), {}, "not numbers"),
    (fcs(-STORED), {}, "cannot be negative"),
    (b"day,cells\n", {}, "not an FCS file"),
    (None, {}, "cannot be read"),
]


@pytest.mark.parametrize(("content", "settings", "message"), REFUSED, ids=[r[2] for r in REFUSED])
def test_refusal_names_the_file(read, content, settings, message):
    with pytest.raises(InputError, match=rf"\A.*cell B2: .*a\.fcs.*{message}.*\Z"):
        read(content, **settings)


def test_settings_settle_what_was_refused(read):
    assert moments(read(TWO, dataset=2)) == moments_of(2 * STORED[:, 1])
    assert moments(read(fcs(P1N="FL1"), channel="FL1#2")) == moments_of(STORED[:, 1])


@pytest.mark.parametrize(
    "text",
    [
        "FSC,FL1\n1,10.5\n2,20\n3,60\n",
        '\ufeff"FSC";"FL1"\r\n1;10,5\r\n2;20\r\n3;60\r\n',
        "Exported,today\n\nid\tFSC\tB530-A :: FL1\na\t1\t1.05E1\nb\t2\t20\nc\t3\t60",
    ],
)
def test_a_table_with_a_row_for_each_cell(read, tmp_path, text):
    (tmp_path / "lab/lab.csv").write_text("day,cytometry\n0,cells.CSV\n")
    (tmp_path / "lab/cells.CSV").write_text(text, encoding="utf-8")
    assert moments(read()) == moments_of([10.5, 20, 60])
    assert moments(read(gates={"FSC": (None, 2)})) == moments_of([10.5, 20])


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("1,2\n3,4\n", "needs a header"),
        ("FSC,FL1\n1,2\n1,high\n", "'high' is not a number"),
        ("FSC,FL1\n1,2,5\n1,3,5\n", "more fields than the header"),
        ("FSC;FL1\n1;2.500\n1;3.100\n", "ambiguous"),
    ],
)
def test_a_table_of_cells_is_refused_by_name(read, tmp_path, text, message):
    (tmp_path / "lab/lab.csv").write_text("day,cytometry\n0,cells.csv\n")
    (tmp_path / "lab/cells.csv").write_text(text)
    with pytest.raises(InputError, match=rf"cells\.csv: .*{message}"):
        read()


def test_size_is_limited(read, monkeypatch):
    monkeypatch.setattr(cache, "MAX_FILE_BYTES", 1000)
    with pytest.raises(InputError, match="larger than the limit"):
        read(fcs())


def test_damage_gives_a_refusal_and_no_traceback(read):
    rng, content = np.random.default_rng(0), fcs(bits=16, kind="I", SPILL="1,FL1,1", P2E="4,1")
    outcomes = set()
    for _ in range(300):
        damaged = bytearray(content)
        damaged[rng.integers(300)] = rng.choice(list(b"0159 /-,\0x"))
        try:
            outcomes.add(len(read(bytes(damaged), compensate=True).readings))
        except InputError:
            outcomes.add("refused")
    assert outcomes == {2, "refused"}


def test_a_file_goes_before_typed_values(read, tmp_path):
    (tmp_path / "lab/lab.csv").write_text("day,mct1,cytometry\n0,7,fcs/a.fcs\n1,8,\n")
    assert moments(read(fcs()))[:2] == [50, 8]
    assert moments(read(channel=None)) == [7, 8]


@pytest.mark.filterwarnings("ignore")
@pytest.mark.parametrize("name", ["elsewhere", "lab"])
def test_a_new_study_finds_the_files(read, tmp_path, name):
    read(fcs())
    rows = [f"{day},{1000 + day},5,1,fcs/a.fcs" for day in range(3)]
    (tmp_path / "lab/lab.csv").write_text("\n".join(["day,cells,glucose,lactate,cytometry", *rows]))
    settings = {"data": {"cytometry": {"channel": "FL1", "gates": {"FSC": [None, 250]}}}}
    mct1evo.init(tmp_path / name, data=tmp_path / "lab/lab.csv", settings=settings)
    moved = (tmp_path / name).rename(tmp_path / "moved")
    assert Study.open(moved).means["culture", "mct1", 2] == 15


def test_the_cache_is_used_and_never_stale(read, tmp_path, monkeypatch):
    monkeypatch.setattr(cache, "_SETTLED_SECONDS", -1)
    monkeypatch.setattr(cache, "_EDGE_BYTES", 1)
    file = tmp_path / "lab/fcs/a.fcs"
    assert moments(read(fcs()))[0] == 50
    shutil.copytree(tmp_path / "lab", tmp_path / "copy")
    with monkeypatch.context() as patch:
        patch.setattr(events, "summarise", None)
        assert moments(read())[0] == moments(read(folder="copy"))[0] == 50
    assert moments(read(gates={"FSC": (0, 250)}))[0] == 15

    before = file.stat()
    while file.stat().st_ctime_ns == before.st_ctime_ns:
        file.write_bytes(fcs(np.where(STORED == 10, 14, STORED)))
        os.utime(file, ns=(before.st_atime_ns, before.st_mtime_ns))
    assert (moments(read())[0], moments(read(folder="copy"))[0]) == (51, 50)

    for entry in (tmp_path / "cache").rglob("cytometry/*"):
        entry.write_text(entry.read_text().replace("51.0", "99.0"))
    assert moments(read())[0] == 51
    assert sorted(path.name for path in (tmp_path / "lab").rglob("*.*")) == ["a.fcs", "lab.csv"]


def test_it_works_where_nothing_can_be_kept(read, tmp_path, monkeypatch):
    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path / "lab/lab.csv"))
    monkeypatch.setattr(cache.tempfile, "tempdir", str(tmp_path / "lab/lab.csv"))
    assert moments(read(fcs()))[0] == 50


def test_libraries_wait_for_a_file_that_needs_them():
    heavy = "{'flowkit', 'scipy', 'python_calamine', 'rich'}"
    code = f"import sys, mct1evo.data.reader; assert not {heavy} & set(sys.modules)"
    subprocess.run([sys.executable, "-c", code], check=True)


@pytest.mark.parametrize(
    ("draw", "far"),
    [
        (lambda rng: rng.normal(500, 80, 20_000), False),
        (lambda rng: rng.normal(500, 80, 60), False),
        (lambda rng: rng.lognormal(5, 0.5, 20_000), True),
        (lambda rng: rng.normal(rng.choice([300, 600], 20_000), 50), True),
    ],
)
def test_shape_and_histogram(read, draw, far):
    values = draw(np.random.default_rng(0))
    result = compute.measured(read(fcs(np.c_[values, values])).distributions)
    exact = stats.kstest(values, "norm", (values.mean(), values.std(ddof=1))).statistic
    assert result.distance.item() == pytest.approx(exact, abs=0.003 + 1 / len(values))
    assert result.far.item() == far
    assert next(summary.findings(result)).startswith("MCT1 is far" if far else "No cytometry")
    shares = np.histogram(values, result.edge)[0] / len(values)
    drawn = result.histogram[0].values * np.diff(result.edge)
    assert np.cumsum(drawn) == pytest.approx(np.cumsum(shares), abs=0.003 + 1 / len(values))


def test_a_models_density_is_drawn_over_the_events(read, study, full_fit):
    start = study.experiment("deprivation")
    mean, sd = start["initial"]["mct1"], start["initial"]["mct1_variance"] ** 0.5
    values = np.random.default_rng(0).normal(mean, sd, 20_000)
    samples = read(fcs(np.c_[values, values], P2R=2**18)).distributions
    fit = full_fit.assign_attrs(problem=Problem({}, {}, {"culture": start}).to_json())
    result = compute.with_models(
        compute.measured(samples), make_solver(name="exact"), [("full", fit, ["culture"])]
    )
    assert result.density.squeeze().values == pytest.approx(
        stats.norm.pdf(result.level, mean, sd), abs=1e-12
    )
    assert float(result.histogram.max()) == pytest.approx(float(result.density.max()), rel=0.1)
