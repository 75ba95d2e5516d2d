"""Duplicate tubes, a FlowJo workspace and awkward FCS files, in the folder GATING_FILES."""

import os
from pathlib import Path

import flowio
import numpy as np
import pytest

from mct1evo.data.reader import read_measurements
from mct1evo.model.errors import InputError

FOLDER = Path(os.environ["GATING_FILES"]).resolve()


@pytest.fixture
def read(tmp_path, monkeypatch):
    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path))

    def read(file, channel, **settings):
        (tmp_path / "lab.csv").write_text(f"day,cytometry\n0,{file}\n")
        settings |= {"channel": channel, "folder": str(FOLDER)}
        return read_measurements(tmp_path / "lab.csv", cytometry=settings)

    return read


def test_cleaned_duplicates_agree(read):
    a, b = (read(f"hl60_tube_{tube}.fcs", "FL2-A", clean=True) for tube in "ab")
    assert [r.value for r in a.readings] == pytest.approx([2450, 2.9e6], rel=0.05)
    assert [r.value for r in b.readings] == pytest.approx([2500, 3.1e6], rel=0.05)
    assert b.readings[1].value == pytest.approx(a.readings[1].value, rel=0.2)
    assert a.cautions == b.cautions == ()
    assert "5 events make 86%" in read("hl60_tube_b.fcs", "FL2-A").cautions[0]


@pytest.mark.parametrize(
    ("file", "channel", "compensate", "mean"),
    [
        ("cyan.fcs", "FL 1 Log", False, 1217.984),
        ("made_value_ends_in_delim.fcs", "FL1-A", False, 4995.989),
        ("made_caret_delim.fcs", "FL1-A", False, 4995.989),
        ("made_pipe_escaped.fcs", "MCT1|FITC", False, 4995.989),
        ("made_stext_nodelim.fcs", "FL1-A", True, 3204.244),
        ("made_comp_export.fcs", "Comp-FL1-A", True, 3204.244),
    ],
)
def test_the_mean(read, file, channel, compensate, mean):
    found = read(file, channel, compensate=compensate)
    assert found.readings[0].value == pytest.approx(mean, rel=1e-6)


def test_a_transformed_export_is_refused(read):
    with pytest.raises(InputError, match="transformed by other software"):
        read("made_asinh_export.fcs", "FL1-A")


def test_a_population_of_a_workspace(read):
    def gated(file, channel, population):
        return read(file, channel, workspace={"file": "ellipse.wsp", "population": population})

    line = "data_set_simple_line_100.fcs"
    assert gated(line, "channel_A", "ellipse1").distributions[0].summary.kept == 51
    with pytest.raises(InputError, match="no population 'live' for it; it has ellipse1"):
        gated(line, "channel_A", "live")
    with pytest.raises(InputError, match="no such sample"):
        gated("cyan.fcs", "FL 1 Log", "ellipse1")


def test_a_gate_on_an_uncompensated_channel(read):
    workspace = {"file": "uncompensated_gate.wsp", "population": "upper_right"}
    summary = read("test_data_diamond_01.fcs", "channel_A", workspace=workspace).distributions[0][4]
    assert summary.kept == 50_605
    assert summary.variance == pytest.approx(2.13e8, rel=0.005)


# Simulated tubes. DYES are what compensation must give back from the detectors A and B.
DYES = 10 ** np.random.default_rng(0).uniform(1, 4, (4000, 2))
SPILLOVER = np.array([[1, 0.3], [0.1, 1]])
RAW = DYES @ SPILLOVER
LINEAR = '<t:linear t:minRange="-2000" t:maxRange="10000">'
LOG = '<t:log t:offset="1" t:decades="4">'
ASINH = '<t:fasinh t:T="10000" t:M="3" t:A="1">'
SHOWN = {  # each scale's place on the display, from its definition
    LINEAR: (DYES + 2000) / 12000,
    LOG: np.log10(DYES) / 4,
    ASINH: (np.arcsinh(DYES * np.sinh(np.log(1e3)) / 1e4) + np.log(10)) / np.log(1e4),
}


def dimension(name, limits=""):
    return f'<g:dimension {limits}><d:fcs-dimension d:name="{name}"/></g:dimension>'


def vertices(*points):
    return "".join(
        f'<g:vertex><g:coordinate d:value="{x}"/><g:coordinate d:value="{y}"/></g:vertex>'
        for x, y in points
    )


def above(name, level, inside=1):
    limits = dimension(name, f'g:min="{level}"')
    return f'<g:RectangleGate eventsInside="{inside}">{limits}</g:RectangleGate>'


def population(gate, count, name="live", within=""):
    parts = f"<Gate>{gate}</Gate><Subpopulations>{within}</Subpopulations>"
    return f'<Population name="{name}" count="{count}">{parts}</Population>'


def sample(populations, folder="day0", scale=LINEAR, start="09:00:00"):
    """Return a sample whose raw channels are on another scale than the compensated ones."""
    rows = "".join(
        f'<t:spillover d:parameter="{dye}"><t:coefficient d:parameter="A" t:value="{a}"/>'
        f'<t:coefficient d:parameter="B" t:value="{b}"/></t:spillover>'
        for dye, (a, b) in zip("AB", SPILLOVER, strict=True)
    )
    raw = '<t:linear t:minRange="0" t:maxRange="262144">'
    scales = "".join(
        f'{own}<d:parameter d:name="{name}"/></{own.split()[0][1:]}>'
        for name, own in {"A": raw, "B": raw, "Comp-A": scale, "Comp-B": scale}.items()
    )
    return f"""<Sample><DataSet uri="file:/C:/lab/{folder}/Tube%201.fcs"/>
        <t:spilloverMatrix prefix="Comp-" suffix="">{rows}</t:spilloverMatrix>
        <Transformations>{scales}</Transformations>
        <Keywords><Keyword name="$BTIM" value="{start}"/></Keywords>
        <SampleNode name="Tube 1.fcs"><Subpopulations>{populations}</Subpopulations></SampleNode>
        </Sample>"""


@pytest.fixture
def gated(tmp_path, monkeypatch):
    """Return a function that gives the summaries of the tubes, which all hold the same events."""
    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path))

    def gated(*samples, tubes=(("day0", "09:00:00"),), population="live"):
        spaces = {"g": "gating", "t": "transformations", "d": "datatypes"}
        declared = " ".join(
            f'xmlns:{key}="http://www.isac-net.org/std/Gating-ML/v2.0/{name}"'
            for key, name in spaces.items()
        )
        text = f"<Workspace {declared}><SampleList>{''.join(samples)}</SampleList></Workspace>"
        (tmp_path / "lab.wsp").write_text(text)
        rows = ["day,cytometry"]
        for day, (folder, start) in enumerate(tubes):
            (tmp_path / folder).mkdir(exist_ok=True)
            with (tmp_path / folder / "Tube 1.fcs").open("wb") as stream:
                flowio.create_fcs(stream, RAW.ravel(), ["A", "B"], metadata_dict={"btim": start})
            rows.append(f"{day},{folder}/Tube 1.fcs")
        (tmp_path / "lab.csv").write_text("\n".join(rows))
        settings = {"channel": "A", "workspace": {"file": "lab.wsp", "population": population}}
        found = read_measurements(tmp_path / "lab.csv", cytometry=settings)
        return [distribution.summary for distribution in found.distributions]

    return gated


def assert_keeps(summary, inside):
    assert 100 < inside.sum() < len(inside) - 100
    assert (summary.kept, summary.mean) == (inside.sum(), pytest.approx(RAW[inside, 0].mean()))


@pytest.mark.parametrize("scale", SHOWN, ids=["linear", "log", "asinh"])
def test_an_ellipse_on_compensated_channels(gated, scale):
    x, y = (256 * SHOWN[scale] - [110, 100]).T
    inside = ((0.8 * x + 0.6 * y) / 100) ** 2 + ((0.8 * y - 0.6 * x) / 60) ** 2 <= 1
    gate = f"""<g:EllipsoidGate>{dimension("Comp-A")}{dimension("Comp-B")}
        <g:foci>{vertices((46, 52), (174, 148))}</g:foci>
        <g:edge>{vertices((30, 40), (190, 160), (74, 148), (146, 52))}</g:edge></g:EllipsoidGate>"""
    assert_keeps(*gated(sample(population(gate, inside.sum()), scale=scale)), inside)


def test_a_polygon_has_straight_sides_on_the_display(gated):
    x, y = np.log10(DYES).T
    inside = (x > 2) & (y > 2) & (x + y < 6)
    corners = vertices((100, 100), (10000, 100), (100, 10000))
    gate = f"<g:PolygonGate>{dimension('Comp-A')}{dimension('Comp-B')}{corners}</g:PolygonGate>"
    assert_keeps(*gated(sample(population(gate, inside.sum()), scale=LOG)), inside)


def test_raw_and_compensated_gates_in_one_tree(gated):
    parent, low = RAW[:, 1] >= 500, DYES[:, 1] < 300
    within = population(above("Comp-B", 300, inside=0), (parent & low).sum())
    tree = population(above("B", 500), parent.sum(), "cells", within)
    assert_keeps(*gated(sample(tree), population="cells/live"), parent & low)


@pytest.mark.parametrize("kind", ["And", "Or", "Not"])
def test_boolean_populations(gated, kind):
    a, b = (DYES >= 300).T
    inside = {"And": a & b, "Or": a | b, "Not": ~a}[kind]
    parts = "".join(f'<Dependent name="{name}"/>' for name in ("a" if kind == "Not" else "ab"))
    tree = population(above("Comp-A", 300), a.sum(), "a")
    tree += population(above("Comp-B", 300), b.sum(), "b")
    tree += f'<{kind}Node name="live" count="{inside.sum()}"><Dependents>{parts}</Dependents>'
    assert_keeps(*gated(sample(f"{tree}</{kind}Node>")), inside)


def test_flowjos_count_is_the_check(gated):
    count, gate = (RAW[:, 0] >= 500).sum(), above("A", 500)
    assert "in agreement" in gated(sample(population(gate, int(1.02 * count))))[0].treatment
    assert "unchecked" in gated(sample(population(gate, -1)))[0].treatment
    for stored in (int(1.05 * count), int(0.95 * count), 0):
        with pytest.raises(
            InputError, match=f"{count:,} events in 'live', where .* has {stored:,}"
        ):
            gated(sample(population(gate, stored)))


def test_each_day_has_a_tube_of_the_same_name(gated):
    counts = {level: (RAW[:, 0] >= level).sum() for level in (100, 1000)}
    first, second = (population(above("A", level), count) for level, count in counts.items())
    nine, ten = "09:00:00", "10:00:00"
    by_folder = sample(second, "day1"), sample(first, "day0")
    by_time = sample(second, "x", start=ten), sample(first, "y")
    for samples, start in ((by_folder, nine), (by_time, ten)):
        found = gated(*samples, tubes=[("day0", nine), ("day1", start)])
        assert [summary.kept for summary in found] == [*counts.values()]
    with pytest.raises(InputError, match=r"2 samples .* could be this one.*\(day1, day0\)"):
        gated(*by_folder, tubes=[("moved", nine)])
    with pytest.raises(InputError, match=r"another recording: \$BTIM"):
        gated(*by_folder, tubes=[("day0", ten)])


@pytest.mark.parametrize(
    ("samples", "cause"),
    [
        ("<Sample>", "mismatched tag"),
        ("<Sample/>", "lacks its DataSet"),
        (sample(population(above("C", 1), 5)), "no channel 'C'"),
        (sample(population("<g:CurlyQuad>" + dimension("A") + "</g:CurlyQuad>", 5)), "CurlyQuad"),
        (sample(population(above("Comp-A", 1), 5), scale="<t:miltenyi >"), "miltenyi scale"),
    ],
    ids=range(5),
)
def test_a_workspace_that_cannot_be_followed_is_refused(gated, samples, cause):
    with pytest.raises(InputError, match=cause):
        gated(samples)
