"""The reproduction's page, from made-up fits, and the jobs that `reproduce` plans."""

import re
from html import unescape
from pkgutil import resolve_name

import numpy as np
import pandas as pd
import pytest
import xarray as xr
from browser import inspect_page
from matplotlib.image import imsave
from workflows import Lab

from mct1evo.data import bundle
from mct1evo.model.quantities import parameter
from mct1evo.paper import published
from mct1evo.paper.reproduction import headline
from mct1evo.report import page, reproduction_page
from mct1evo.study.plan import Plan
from mct1evo.study.study import Study

SETS, PRINTED_R = published.parameter_sets(), published.results()["R"]
NUMBERS = [f"Figure {n}" for n in (1, 2, 3, 4)] + [f"Table S{n}" for n in (1, 2, 3)]
NUMBERS += [f"Figure S{n}" for n in range(1, 12)]
OFF = {name: {"enabled": False} for name in ("long_term", "scenarios")}


def made_up(path):
    """Our refit has twice each published value and half its R. The refits span 1 to 3 times it."""
    _, folder, *_, name = path.removesuffix(".nc").split("/")
    values = SETS[name]
    if folder == "bootstrap":
        return xr.Dataset({p: ("refit", np.linspace(v, 3 * v, 41)) for p, v in values.items()})
    if folder == "simulations":
        return xr.Dataset({"mct1_variance": (("experiment", "day"), [[len(name)]])})
    factor, share = (2, 0.5) if folder == "fits" else (1, 0.1 if name == "rescue" else 1.012)
    return xr.Dataset(
        {p: ((), factor * v, {"units": parameter(p).unit}) for p, v in values.items()}
        | {"R": share * PRINTED_R[name], "start_R": ("start" if factor == 2 else "none", [1.0])}
        | {end: ("parameter", np.ones(len(values))) for end in ("lower_bound", "upper_bound")}
        | {"on_bound": ("parameter", ["upper" if p == "c" else "" for p in values])},
        {"parameter": list(values)},
    )


def load(tree):
    if isinstance(tree, dict):
        return {key: load(branch) for key, branch in tree.items()}
    return tree and made_up(tree)


def call(output):
    if re.search(r"misses|cautions|bootstrap\.summary\.findings", output["function"]):
        return pd.DataFrame()  # these need solved fits
    return resolve_name(output["function"])(**load(output["inputs"]), **(output["options"] or {}))


def sections_of(plan, folder):
    imsave(png := folder / "any.png", np.zeros((20, 30)))
    return [page.made(part, call, lambda _: png, str) for part in plan.reproduction().sections]


def page_of(plan, folder):
    about = {"cell_line": plan.study.cell_line, "left_out": plan.reproduction().left_out}
    return reproduction_page.render(sections_of(plan, folder), marker="MCT1", cautions=[], **about)


@pytest.fixture(scope="module")
def plan():
    return Plan(Study.open(bundle.ROOT, OFF))


@pytest.fixture(scope="module")
def papers(plan, tmp_path_factory):
    return page_of(plan, tmp_path_factory.mktemp("page"))


def section(html, number):
    anchor = number.lower().replace(" ", "-")
    return re.search(rf'<section id="{anchor}".*?</section>', html, re.DOTALL)[0]


def rows(html):
    cells = (re.findall(r"<td.*?>(.*?)</td>", row, re.DOTALL) for row in html.split("<tr>"))
    return [[unescape(re.sub("<.*?>", "", c.replace("<br>", " "))) for c in row] for row in cells]


def test_each_figure_and_table_stands_in_the_papers_order(papers):
    assert re.findall(r"<h2>(\w+ S?\d+)\. ", papers) == NUMBERS
    assert re.findall(r"figures/(\S+)\.png", section(papers, "Figure 3")) == [
        "published/fig3_full",
        "refit/fig3_full",
    ]
    assert "MCF7 series" in section(papers, "Figure S1")
    assert "settings leave it out" in section(papers, "Figure S7")
    assert "κ_L/κ_G is 1.76" in section(papers, "errata")


def test_the_printed_values_stand_beside_ours(papers):
    assert ["full", "84.129", "85.138", "+1.2%", "42.064"] in rows(papers)
    table = rows(section(papers, "Table S1"))
    assert ["zeta", "", "10.8609", "21.72", "2", "", "", "", "6.9453", "13.89", "2"] in table
    assert next(row for row in table if row[:1] == ["c"])[2:5] == ["1.9997", "3.999†", "2"]
    assert next(row for row in table if row[:1] == ["R"])[2:5] == ["84.1286", "42.06", "0.5"]
    table = rows(section(papers, "Table S2"))
    paper = table.index(["m", "paper", "1.1424", "0.1414", "−0.1358", "0.9568", "1.4324", ""])
    assert table[paper + 1][:3] + table[paper + 1][5:] == (
        ["", "ours", "2.013", "1.057", "2.97", "4, differs"]
    )


def test_just_the_misprints_are_marked(papers):
    def struck(number):
        return re.findall(r"<s>(.*?)</s><br>(.*?)</td>", section(papers, number))

    assert struck("Table S1") == [
        ("1.4032×10⁻⁷", "1.4032×10⁻⁸"),
        ("1.4316×10⁻⁶", "4.6155×10⁻⁶"),
        ("3.0079×10⁻⁷", "1.4316×10⁻⁶"),
    ]
    assert struck("Table S2") == [("542.5", "−2,425.2"), ("−2.9643×10⁻⁷", "−3.8656×10⁻⁷")]
    assert struck("Table S3") == [("3.4736×10⁻⁴", "3.4746×10⁻⁴"), ("7,398.6", "73,986")]


def test_a_claim_stands_by_the_figure_that_it_concerns(papers):
    assert "Models by MCT1 variance" in section(papers, "Figure S5")
    assert "outside the bootstrap mean" in section(papers, "Figure S6")
    assert "Threshold G_star" in section(papers, "Table S3")


def test_the_opening_follows_from_the_numbers(papers):
    assert re.search(
        r"within 1\.[23]% for full, spc_only and fec_only\. The printed R of r", papers
    )
    given, refit = ({"full": xr.Dataset({"R": R})} for R in (100, 101))
    assert list(headline(given, refit)) == [
        "The printed R of full does not follow from the published parameters."
    ]


def test_the_report_opens_with_what_reproduces(plan, tmp_path):
    about = {"cell_line": "x", "lead": "", "left_out": [], "cautions": []}
    config = plan.study.config.model_dump(mode="json")
    html = page.render(sections_of(plan, tmp_path), marker="MCT1", config=config, **about)
    parts = ('href="reproduction.html"', "paper's Figure 3", "84.129", 'id="answer"')
    assert sorted(parts, key=html.index) == list(parts)


def test_a_labs_page_has_its_own_fits_and_none_of_the_papers_values(tmp_path):
    table = "".join(
        f"<i>own</i>,deprivation,{day},{replicate},{(day + 1) * 1e6 + replicate * 1e4}\n"
        for day in range(4)
        for replicate in (1, 2)
    )
    (data := tmp_path / "lab.csv").write_text(f"cell_line,experiment,day,replicate,cells\n{table}")
    html = page_of(Plan(Study.open(bundle.ROOT, OFF | {"data": {"file": str(data)}})), tmp_path)
    assert "analysis of &lt;i&gt;own&lt;/i&gt; cells" in html
    assert ["zeta", "", "21.72", "", "13.89"] in rows(section(html, "Table S1"))
    assert "refit/figS6_full_bootstrap" in section(html, "Figure S6")
    assert "There are no MCT1 readings" in html
    assert not re.search("10.8609|84.12|published/|Errata|not at hand|<i>own", html)


@pytest.mark.slow
@pytest.mark.parametrize("width", [1400, 400])
def test_it_stands_alone_in_a_browser(plan, papers, tmp_path, width):
    (file := tmp_path / "reproduction.html").write_text(papers, encoding="utf-8")
    shown = inspect_page(file, tmp_path, width)
    assert shown["drawn"] == len(plan.reproduction().figures) / 2
    assert (shown["outside"], shown["brokenLinks"], shown["overflow"]) == ([], [], False)
    assert not re.search(r"\b(nan|None|inf)\b", shown["text"])


@pytest.mark.slow
def test_reproduce_plans_the_papers_computations_alone_and_a_bare_run_puts_them_first(tmp_path):
    lab = Lab.new(tmp_path / "study")
    jobs = lab.jobs("reproduce")
    rules = {job.split()[0] for job in jobs}
    assert rules == {
        *("ingest", "fit", "score_published", "simulate", "refit", "collect_refits", "ensembles"),
        *("published_ensemble", "long_term", "scenarios", "figure"),
        *("reproduction_tables", "reproduce"),
    }
    assert not [job for job in jobs if job.startswith("figure analysis/")]
    assert "reproduction_tables" in lab.jobs("tables")
    priorities = {}
    for rule, block in re.findall(r"rule (\w+):\n((?:    .*\n)+)", lab.run("--dry-run")):
        priorities[rule] = int((re.findall(r"priority: (\d+)", block) or [0])[0])
    assert min(map(priorities.pop, rules)) > max(priorities.values())
