"""What a figure's marks mean, and the fonts that it is drawn in."""

import io

import matplotlib as mpl
import numpy as np
import pytest
import xarray as xr
from fontTools.ttLib import TTFont
from matplotlib.font_manager import findfont, fontManager
from scipy import stats

from mct1evo.analyses.fit.figure import _draw_density
from mct1evo.display import fonts, style
from mct1evo.display.events import draw_marks
from mct1evo.model.events import KINDS


@pytest.fixture
def ax():
    with style.house_style(dpi=50, font_size=8):
        yield style.panels(1, 1, "A title")[1][0]


def gaussian(cells, mean, sd):
    levels = np.linspace(mean - 6 * sd, mean + 6 * sd, 1201)
    density = cells * stats.norm.pdf(levels, mean, sd)
    return xr.Dataset(
        {"density": (("experiment", "snapshot", "level"), density[None, None])},
        {"experiment": ["a"], "snapshot": [0.0], "level": levels},
    )


def test_the_area_under_a_distribution_on_its_log_axis_is_the_cells_above_zero(ax):
    _draw_density(ax, gaussian(3e6, 15000, 9000))
    levels, heights = ax.lines[0].get_data()
    area = np.trapezoid(heights, np.log10(levels)) * style.scale("cells")
    assert ax.get_xscale() == "log"
    assert area == pytest.approx(3e6 * stats.norm.sf(0, 15000, 9000), rel=5e-3)


@pytest.mark.parametrize("run", [gaussian(0, 15000, 900), gaussian(1e6, -15000, 900)])
def test_a_distribution_with_no_cell_above_zero_leaves_its_panel_empty(ax, run):
    _draw_density(ax, run)
    assert not ax.lines


def test_an_event_is_a_line_without_a_symbol_and_leaves_the_range_alone(ax):
    ax.plot([0, 6], [100, 200], label="_data")
    limits = ax.get_ylim()
    draw_marks(ax, [list(enumerate(KINDS))], 6)
    assert {line.get_marker() for line in ax.lines} == {"None"}
    assert style.legend_entries([ax])[1] == list(KINDS)
    assert ax.get_ylim() == limits


def test_a_pdf_holds_its_text_as_truetype_from_the_lean_font(ax):
    ax.figure.savefig(pdf := io.BytesIO(), format="pdf")
    assert b"/FontFile2" in pdf.getvalue()
    with TTFont(fontManager.ttflist[0].fname) as font:
        assert "kern" in font
        assert "GPOS" not in font
    assert findfont("DejaVu Sans:style=oblique").startswith(mpl.get_cachedir())


def test_a_damaged_font_heals_and_a_folder_that_cannot_be_written_is_done_without(
    tmp_path, monkeypatch
):
    monkeypatch.setattr(fontManager, "ttflist", list(fontManager.ttflist))
    known, prefer = len(fontManager.ttflist), fonts.prefer_lean_fonts.__wrapped__
    monkeypatch.setattr(mpl, "get_cachedir", lambda: tmp_path / "missing")
    prefer()
    assert len(fontManager.ttflist) == known
    monkeypatch.setattr(mpl, "get_cachedir", lambda: tmp_path)
    prefer()
    whole = (copy := min(tmp_path.iterdir())).read_bytes()
    copy.write_bytes(whole[:100])
    prefer()
    assert copy.read_bytes() == whole
