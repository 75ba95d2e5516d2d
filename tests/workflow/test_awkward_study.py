"""One whole study on awkward data, with a variant and with the additions of docs/code.md."""

import copy
import json
import re
import shutil

import pandas as pd
import pytest
from browser import inspect_page
from samples import simulated_table
from workflows import FEW_DRAWS, OFF, Lab, all_fixed_but, copy_source

from mct1evo.data import bundle

FED, LINE = "fed <b>$twice$</b>", "<script>alert(1)</script> $x_$"
CHANGES = [{"day": 1.5, "glucose": 11, "lactate": 0}, {"day": 4, "glucose": 2, "lactate": 5}]
FREE = ["gamma_G", "lambda_L", "beta", "delta"]
OWN = {"variant": "stress", "free": FREE} | all_fixed_but("rescue", *FREE)
SETTINGS = {
    "data": {"file": "my data.csv", "cell_line": LINE, "columns": {"glucose": "Glc"}},
    "noise": {"relative_floor": 0.04, "absolute_floor": {"glucose": 0.05}},
    "experiments": {FED: {"follows": "deprivation", "medium_changes": CHANGES}},
    "parameters": {"delta": {"unit": "1/day", "meaning": "death rate under stress"}},
    "bounds": {"delta": [0.001, 2]},
    "variants": {
        "stress": {
            "states": {"s": {"change": "1 - U_G - s"}},
            "rates": {"death": "death + delta * s"},
        }
    },
    "calibrations": {
        "full": OFF,
        "fec_only": OFF,
        "spc_only": all_fixed_but("rescue", "gamma_G", "lambda_L", "beta", "zeta"),
        "own": OWN | {"experiments": ["deprivation"]},
        "mine": OWN | {"experiments": ["deprivation", FED]},
    },
    "models": ["own", "spc_only"],
    "verdict": {"experiments": ["deprivation", FED]},
    "bootstrap": {"calibrations": ["mine"]},
    "profiles": {"calibrations": ["mine"]},
    "posterior": FEW_DRAWS,
    "optimiser_comparison": OFF,
    "designs": {"candidates": {"growth_arrest": None}},
    "plots": {"dpi": 40},
    "peak": {"after": 0.5},
}


def extended(source):
    """Return a copy of the source with the observable and the analysis that docs/code.md adds."""
    copy_source(source)

    def edit(name, old, new):
        text = (source / name).read_text(encoding="utf-8")
        assert text.count(old) == 1, old
        (source / name).write_text(text.replace(old, new), encoding="utf-8")

    page = (bundle.ROOT / "docs/code.md").read_text(encoding="utf-8")
    spread = re.search(r"`(derive=lambda .*?)`", page)[1]
    observable = f'"cv": Observable("v", "1", "MCT1 spread", {spread})'
    edit("src/mct1evo/model/quantities.py", "}\nSTATES", f"{observable}}}\nSTATES")
    for name, text in re.findall(r"```python\n# (\S+)\n(.*?)```", page, re.DOTALL):
        (source / name).parent.mkdir(exist_ok=True)
        with (source / name).open("a", encoding="utf-8") as file:
            file.write(f"\n{text}")
    edit("src/mct1evo/analyses/__init__.py", '"coverage",', '"coverage", "peak",')
    return source


def awkward_study(folder):
    protocols = {"experiments": SETTINGS["experiments"]}
    parts = [
        simulated_table([0, 0.5, 1.25, 3, 6.5], 3),
        simulated_table([2, 5], 4, experiment=FED, settings=protocols),
    ]
    table = pd.concat(parts, ignore_index=True).assign(cell_line=LINE, **{"apoptotic (%)": 2.0})
    table.loc[[2, 7], "lactate"] = None
    table["cv"] = (table.mct1_variance**0.5 / table.mct1).where(table.day == 3)
    table = pd.concat([table, parts[0].assign(cell_line="../other", **{"MCT4 mRNA": 1.5})])
    lab = Lab.new(folder / "study", extended(folder / "source"))
    table.rename(columns={"glucose": "Glc"}).to_csv(
        lab.folder / "my data.csv", index=False, sep=";", decimal=","
    )
    lab.output = lab.run("--cores=2", settings=SETTINGS)
    return lab


@pytest.fixture(scope="module")
def awkward(once):
    return once(awkward_study)


def test_the_fit_finds_the_truth_and_nothing_is_compared_with_the_paper(awkward):
    assert float(awkward.load("fits/mine").gamma_G) == pytest.approx(2.03, rel=0.1)
    assert "mct1_variance" in awkward.load("fits/mine").observable.values
    results = awkward.folder / "results"
    assert [*results.rglob("*published*"), *results.glob("tables/reprod*")] == []


def test_all_is_drawn_and_the_labs_words_stay_text(awkward, tmp_path):
    drawn = {file.stem for file in awkward.folder.glob("results/figures/*/*.png")}
    assert {"figS1_other", "figS2_apoptotic", "figS4_MCT4_mRNA"} <= drawn
    assert {"fit_mine", "profiles_mine"} <= drawn
    page = inspect_page(awkward.folder / "results/report.html", tmp_path)
    assert (page["scripts"], page["images"]) == (0, len(drawn))
    for words in (LINE, FED, "calibration rescue is left out", "nothing here is compared"):
        assert words in page["text"]
    assert "paper concludes" not in page["text"]


def test_the_added_observable_is_fitted_and_the_added_analysis_is_reported(awkward):
    fit, truth = awkward.load("fits/mine"), simulated_table([3], 1, noise=0)
    cv = (truth.mct1_variance**0.5 / truth.mct1).item()
    assert fit.predicted[fit.observable == "cv"].item() == pytest.approx(cv, rel=0.05)
    assert "The culture peaks on day" in (awkward.folder / "results/report.html").read_text("utf-8")


def test_the_variant_goes_through_every_stage(awkward):
    assert "The equilibria and the constant media are left out" in awkward.output
    evidence = pd.read_csv(awkward.folder / "results/tables/evidence.csv")
    assert evidence.probability.sum() == pytest.approx(1)
    assert json.loads(awkward.load("explanations/own").problem)["variant"]["name"] == "stress"
    assert awkward.load("ensembles/refit/mine_refits").delta.units == "1/day"


def test_an_edit_to_a_variant_reruns_only_what_uses_it_and_rewording_only_the_report(
    awkward, tmp_path
):
    lab = Lab(shutil.copytree(awkward.folder, tmp_path / "copy"), awkward.source)
    settings = copy.deepcopy(SETTINGS)
    settings["variants"]["lactate_harm"] = {"rates": {"death": "2 * death"}}
    settings["parameters"]["delta"]["meaning"] = "how fast stress kills"
    assert lab.jobs(settings=settings) == {"report"}
    settings["variants"]["stress"]["states"]["s"]["change"] = "2 * (1 - U_G - s)"
    due = lab.jobs(settings=settings)
    assert "fit own" in due
    assert not [job for job in due if "spc_only" in job]
