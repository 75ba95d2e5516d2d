"""What the docs tell people to do works."""

import re
import shutil

import pytest
import yaml

import mct1evo
from mct1evo.analyses.fit.summary import misses
from mct1evo.data import bundle
from mct1evo.study.plan import Plan
from mct1evo.study.study import Study

DOCS = [bundle.ROOT / "README.md", *bundle.ROOT.glob("docs/*.md")]


@pytest.mark.parametrize("page", DOCS, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    links = re.findall(r"\]\(([^)#]+)", page.read_text(encoding="utf-8"))
    assert [link for link in links if not (page.parent / link).exists()] == []


def test_the_worked_example(tmp_path):
    page = (bundle.ROOT / "docs/own-data.md").read_text(encoding="utf-8")
    blocks = dict(re.findall(r"```(\w+)\n(.*?)```", page, re.DOTALL))
    mct1evo.init(tmp_path)
    (tmp_path / "lab.csv").write_text(blocks["csv"], encoding="utf-8")
    settings = yaml.safe_load(blocks["yaml"])
    plan = Plan(Study.open(tmp_path, settings))
    assert (len(plan.scope.fits), plan.scope.sources["published"].fits) == (4, {})
    assert list(plan.scope.experiments(*plan.scope.fits)) == ["deprivation", "refed"]
    assert plan.study.experiment("refed")["initial"]["glucose"] == pytest.approx(990 / 180.156)
    quick = settings | {"fitting": {"starts": 2, "hops": 0}}
    assert mct1evo.fit("full", folder=tmp_path, settings=quick).sizes["point"] == 12


@pytest.mark.thorough
@pytest.mark.filterwarnings("ignore")
def test_your_own_model(tmp_path):
    page = (bundle.ROOT / "docs/own-model.md").read_text(encoding="utf-8")
    blocks = dict(re.findall(r"```(\w+)\n(.*?)```", page, re.DOTALL))
    (tmp_path / "lab.csv").write_text(blocks["csv"], encoding="utf-8")
    mct1evo.init(tmp_path / "study", data=tmp_path / "lab.csv")
    settings = yaml.safe_load(blocks["yaml"]) | {"posterior": {"runs": 2, "particles": 200}}
    assert "lagging" in Plan(Study.open(tmp_path / "study", settings)).scope.ranked
    for name, miss, evidence in re.findall(r"\| `(\w+)` \| (\d+)% \| ([−\d.]+) \|", page):
        study = {"folder": tmp_path / "study", "settings": settings}
        cells = misses({name: mct1evo.fit(name, **study)}).query("observable == 'cells'")
        assert round(100 * cells.miss.item()) == int(miss)
        expected = float(evidence.replace("−", "-"))
        assert mct1evo.sample(name, **study).log_evidence == pytest.approx(expected, abs=0.7)
    assert name == "lagging"


@pytest.mark.parametrize("stored", sorted(bundle.ROOT.glob("tests/stored/*")), ids=lambda p: p.name)
def test_a_study_stored_by_a_release_still_opens(stored, tmp_path):
    folder = shutil.copytree(stored, tmp_path / "study")
    assert len(Plan(Study.open(folder)).scope.calibrations["rescue"].points) == 17
    fit, refits = (mct1evo.load(folder / name) for name in ("fit.nc", "bootstrap.nc"))
    assert 0.5 * float((fit.residual**2).sum()) == pytest.approx(float(fit.R))
    assert refits.gamma_G.dims == ("refit",)
