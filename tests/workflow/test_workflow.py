"""The small study on the paper's data: what it makes, and what a change reruns."""

import json
import os
import random
import re
import shutil
import signal
import subprocess
import time
import zipfile

import netCDF4
import numpy as np
import pandas as pd
import pytest
import xarray as xr
from browser import inspect_page, printed_pages
from PIL import Image
from workflows import (
    Lab,
    assert_same_numbers,
    copy_source,
    edit_workbook,
    jobs_in,
    small_lab,
    snakemake,
    wait_for,
)

import mct1evo
from mct1evo.data import bundle
from mct1evo.writing import RECORD

PAGES, TABLES = {"reproduce", "report"}, {"reproduction_tables", "tables"}
PAPER_FIGURES = ("3", "4", "S5", "S6", "S7", "S8", "S9", "S10", "S11")


@pytest.fixture
def edit_code(lab, tmp_path):
    lab.source = copy_source(tmp_path / "source")

    def edit(name):
        with (lab.source / "src/mct1evo" / name).open("a") as file:
            file.write("\nEDITED = True\n")

    return edit


def figures(lab, *patterns):
    """The jobs that draw these, and the pages, which both show one of them."""
    folder = lab.folder / "results/figures"
    files = [file for pattern in patterns or ["*/*"] for file in folder.glob(f"{pattern}.png")]
    return {f"figure {file.parent.name}/{file.stem}" for file in files} | PAGES


def table(lab, name):
    return pd.read_csv(lab.folder / f"results/tables/{name}.csv")


def test_every_figure_of_the_paper_is_drawn_as_png_and_pdf(finished):
    wanted = ["data/fig1", "data/fig2B"]
    wanted += [f"{source}/fig{n}" for source in ("published", "refit") for n in PAPER_FIGURES]
    for name in wanted:
        (png,) = finished.folder.glob(f"results/figures/{name}_*.png")
        assert len(Image.open(png).getcolors(10**6)) > 50
        assert png.with_suffix(".pdf").read_bytes().startswith(b"%PDF")


def test_every_result_is_labelled_and_says_what_made_it(finished):
    files = list(finished.folder.glob("results/**/*.nc"))
    assert len(files) > 40
    for result in map(mct1evo.load, files):
        assert (result.format_version, result.package_version, result.seed) == (
            1,
            mct1evo.__version__,
            1,
        )
        assert json.loads(result.settings)
        assert all(v.attrs["units"] and v.attrs["long_name"] for v in result.variables.values())
    assert finished.load("bootstrap/rescue").G_star.dims == ("refit",)


def test_the_tables(finished):
    fits = table(finished, "calibration").set_index(["source", "calibration"])
    assert fits.R["published", "full"] == pytest.approx(83.067, abs=1e-3)
    assert fits.R["refit", "full"] == pytest.approx(float(finished.load("fits/full").R))
    assert (
        ",".join(table(finished, "model_comparison"))
        == "noise,calibration,R,free_parameters,AIC,BIC"
    )
    known = table(finished, "identifiability").set_index("parameter")
    assert list(known.verdict[["gamma_G", "lambda_L"]]) == ["one side", "both sides"]
    assert "sits on a bound" in known.bootstrap_note["gamma_G"]
    assert known.published_upper["y_H"] == 59791
    claims = table(finished, "reproduction").set_index("claim")
    assert list(claims.loc["R of full", ["verdict_published", "verdict_refit"]]) == [
        "agrees",
        "differs",
    ]
    assert claims.verdict_published["Mean MCT1 reaches y_H in full"] == "differs"
    assert claims.verdict_published["Mean MCT1 reaches y_H in fec_only"] == "agrees"


@pytest.mark.parametrize("width", [1100, 400])
def test_the_report_in_a_browser(finished, tmp_path, width):
    page = inspect_page(finished.folder / "results/report.html", tmp_path, width)
    assert len(page["inView"].split()) <= 1500
    assert 1 <= page["figuresInView"] <= 6
    assert page["steps"] >= 2
    assert page["folds"] == ["The paper's figures", "The checks", "The settings"]
    assert (
        page["images"]
        == page["drawn"]
        == len(list(finished.folder.glob("results/figures/*/*.png")))
    )
    assert set(page["outside"]) == {"reproduction.html"}
    assert (page["brokenLinks"], page["overflow"]) == ([], False)
    answer = (finished.folder / "results/answer.txt").read_text("utf-8").splitlines()[0]
    assert answer.startswith("Does MCT1 change through signalling")
    assert page["text"].index(answer) < page["text"].index("Almeida et al. claim")
    assert re.search(r"the true explanation is then the likeliest in \d+%", page["text"])
    assert "Against simulated repeats" in page["text"]
    assert not re.search(r"\b(nan|None(?! of )|inf)\b", page["text"])


def test_the_report_prints_on_a_few_pages(finished, tmp_path):
    assert 2 <= printed_pages(finished.folder / "results/report.html", tmp_path) <= 5


def test_plotting_code_and_a_plot_setting_in_any_overlay_rerun_figures_and_pages(lab, edit_code):
    edit_code("display/style.py")
    (lab.folder / "first.yaml").write_text("plots: {font_size: 9}")
    output = lab.run("--dry-run", "--configfile=first.yaml")
    assert jobs_in(output) == figures(lab)
    both = "reason: Made with other settings or data: style; Made by other code\n"
    assert output.count(both) == len(figures(lab) - PAGES)


def test_a_figures_code_a_deleted_figure_and_an_edited_table_each_rerun_their_own(lab, edit_code):
    edit_code("analyses/sensitivity/figure.py")
    (lab.folder / "results/figures/refit/fig3_full.pdf").unlink()
    (lab.folder / "results/tables/calibration.csv").write_text("R\n0\n")
    assert lab.jobs() == TABLES | figures(lab, "analysis/sensitivity", "refit/fig3_*")


def test_rewording_fits_and_samples_nothing(lab, edit_code):
    edit_code("inference/verdict.py")
    for summary in lab.source.glob("src/mct1evo/analyses/*/summary.py"):
        edit_code(summary)
    meanings = lab.source / "src/mct1evo/model/meanings.toml"
    meanings.write_text(meanings.read_text("utf-8").replace('= "', '= "the '), "utf-8")
    rules = {job.split()[0] for job in lab.jobs()}
    assert {"tables", "report"} <= rules
    assert not {rule for rule in rules if re.search("fit|posterior|robustness|profile", rule)}


def test_a_bound_reruns_its_calibration_and_what_follows(lab):
    jobs = lab.jobs(settings={"calibrations": {"rescue": {"bounds": {"gamma_G": [0.01, 3]}}}})
    own = {"fit rescue", "refit rescue 0 5", "collect_refits rescue", "ensembles rescue"}
    own |= {"floored_fit rescue", "posterior posterior rescue", "measure_claims measured"}
    own |= {"posterior_run posterior rescue 0", "posterior_run posterior rescue 1", "bands rescue"}
    shared = ("diagnostics", "posterior", "errors", "bands_measured")
    drawn = figures(lab, "refit/*rescue*", *(f"analysis/{name}" for name in shared))
    assert jobs == own | {"simulate refit rescue", "diagnose"} | TABLES | drawn


def test_more_refits_fit_only_the_new_ones(lab):
    output = lab.run("--dry-run", settings={"bootstrap": {"refits": 8}})
    assert "reason: Made from other inputs: results/bootstrap/batches/full/6-7.nc\n" in output
    fitting = {job for job in jobs_in(output) if job.startswith(("fit", "refit"))}
    assert fitting == {"refit full 6 7", "refit rescue 6 7"}


def test_a_rescue_measurement_leaves_the_other_fits(lab):
    edit_workbook(lab, H17=12000)
    fitting = {job for job in lab.jobs() if job.split()[0].endswith("fit")}
    assert fitting == {"fit rescue", "floored_fit rescue", "refit rescue 0 5"}


def test_a_measurement_reruns_all_that_depends_on_it(lab, finished):
    edit_workbook(lab, E4=6.9e6)
    # Other data are not compared with the paper, and the rescue calibration fits this point too.
    assert lab.jobs() == {
        job
        for job in finished.everything
        if not re.search("published|estimates|what_if|claims", job)
    }


def test_solver_code_reruns_all_that_depends_on_it(lab, finished, edit_code):
    edit_code("solvers/exact/system.py")
    assert lab.jobs() == finished.everything - {"ingest"} - figures(lab, "data/*") | PAGES


def test_grid_code_reruns_no_fit_of_the_exact_solver(lab, edit_code):
    edit_code("solvers/grid/scheme.py")
    scenarios = {"scenarios refit", "scenarios published"}
    assert lab.jobs() == scenarios | TABLES | figures(lab, "*/fig4_*", "*/figS[89]_*")


def test_a_move_a_reinstall_new_timestamps_and_a_workbook_saved_again_rerun_nothing(lab, tmp_path):
    before = (lab.folder / bundle.WORKBOOK).read_bytes()
    edit_workbook(lab)
    assert (lab.folder / bundle.WORKBOOK).read_bytes() != before
    lab.source = copy_source(tmp_path / "another install")
    shutil.rmtree(lab.folder / ".snakemake")
    rng = random.Random(0)
    for file in sorted(tmp_path.rglob("*")):
        os.utime(file, (0, time.time() + rng.uniform(-1e6, 1e6)))
    assert "Nothing to be done" in lab.run()


def test_copied_results_count_as_far_as_they_match_and_snakemakes_report_says_so(
    finished, tmp_path
):
    lab = small_lab(tmp_path)
    shutil.copytree(finished.folder / "results", tmp_path / "results")
    before = lab.files()
    output = lab.run("--dry-run", settings={"seed": 2})
    assert "reason: Made with other settings or data: seed\n" in output
    left = finished.everything - jobs_in(output)
    assert {"ingest", "score_published", "simulate published full"} <= left
    assert [job for job in left if "refit" in job or job.split()[0].endswith("fit")] == []
    assert lab.files() == before
    assert_snakemakes_report_has_our_figures_by_section(lab, due=jobs_in(output))


def test_every_rule_depends_on_its_code(finished):
    results = finished.folder / "results"
    records = [file.read_text() for file in results.glob("records/**/*.json")]
    for file in results.rglob("*.nc"):
        with netCDF4.Dataset(file) as result:
            records.append(result.getncattr(RECORD))
    for record in map(json.loads, records):
        assert record["settings"]["code"]
        assert record["libraries"]["numpy"] == np.__version__


def test_a_fit_is_judged_by_the_record_inside_it(finished, tmp_path):
    lab, results = small_lab(tmp_path), tmp_path / "results"
    fits, floored = (
        shutil.copytree(finished.folder / "results" / name, results / name)
        for name in ("fits", "analysis/floored_fits")
    )
    # Other tools leave it current.
    netCDF4.Dataset(fits / "full.nc", "a").close()
    with xr.open_datatree(fits / "spc_only.nc", decode_cf=False) as tree:
        copy = tree.load().to_dataset()
    packed = {name: {"zlib": True} for name, v in copy.items() if v.ndim and v.dtype.kind == "f"}
    copy.drop_encoding().to_netcdf(fits / "spc_only.nc", encoding=packed)
    # Another value, the first release's file, another fit's file and a cut one do not.
    with netCDF4.Dataset(fits / "rescue.nc", "a") as fit:
        fit["R"][...] = 0
    shutil.copy(bundle.ROOT / "tests/stored/format-1/fit.nc", fits / "fec_only.nc")
    shutil.copy(floored / "full.nc", floored / "spc_only.nc")
    (floored / "rescue.nc").write_bytes((floored / "rescue.nc").read_bytes()[:5000])
    output = lab.run("--dry-run")
    current = {"fit full", "fit spc_only", "floored_fit full", "floored_fit fec_only"}
    assert finished.everything - jobs_in(output) == current
    assert "reason: Changed since it was made: results/fits/rescue.nc\n" in output
    assert "reason: No record of what made it: results/fits/fec_only.nc\n" in output


def test_a_long_job_says_how_far_it_has_come(finished):
    log = (finished.folder / "logs/runs/posterior/full/0.log").read_text()
    shares = list(map(int, re.findall(r"^progress: (\d+)%$", log, re.MULTILINE)))
    assert shares == sorted(shares)
    assert shares[0] < 50 < shares[-1] < 100


def assert_snakemakes_report_has_our_figures_by_section(lab, due):
    lab.run("--report=page.zip", settings={"seed": 2})
    with zipfile.ZipFile(lab.folder / "page.zip") as archive:
        names, page = archive.namelist(), archive.read("page/report.html").decode()
    results = json.loads(re.search(r"var results = (\{.*\});?\s*$", page, re.MULTILINE)[1]).values()
    shown = {result["labels"]["figure"]: result for result in results}
    assert {f"figure {name}" for name in shown} == figures(lab) - PAGES
    assert sum(name.endswith(".png") for name in names) == len(shown)
    errors = shown["analysis/errors"]
    sections = json.loads(re.search(r"var categories = (\{.*\});?\s*$", page, re.MULTILINE)[1])
    (section,) = sections["What do the models say, as they are written?"].values()
    assert "results/figures/analysis/errors.png" in section
    assert "The median and 95% interval of each error" in errors["caption"]
    current = {
        f"figure {n}" for n, result in shown.items() if result["labels"]["state"] == "current"
    }
    assert current == figures(lab) - due != set()
    assert errors["labels"]["state"] == "OUTDATED"


def test_a_study_adds_its_own_rules(lab):
    page = (bundle.ROOT / "docs/reruns.md").read_text("utf-8")
    rules = re.search(r"```python\n# rules.smk\n(.*?)```", page, re.DOTALL)[1]
    (lab.folder / "rules.smk").write_text(rules)
    output = lab.run()
    assert "Ran 1 job in" in output
    assert "Not part of this run" not in output
    assert (lab.folder / "results/own/best.csv").read_text().count("\n") == 2
    (lab.folder / "rules.smk").write_text(rules.replace("-n 2", "-n 3"))
    assert lab.jobs() == {"best"}


def test_a_script_runs_unchanged_under_snakemakes_own_script_directive(finished, tmp_path):
    fit = finished.folder / "results/fits/full.nc"
    rule = f"""
rule refit:
    input: fit={str(fit)!r}
    output: "results/{{first}}-{{last}}.nc"
    params: method={json.loads(finished.load("bootstrap/full").settings)["method"]}, seed=1
    script: {str(bundle.ROOT / "scripts/refit.py")!r}
"""
    (tmp_path / "Snakefile").write_text(rule, encoding="utf-8")
    done = snakemake("results/0-5.nc", "--force-use-threads", "--config", "seed=1", cwd=tmp_path)
    assert done.returncode == 0, done.stdout
    xr.testing.assert_equal(Lab(tmp_path).load("0-5"), finished.load("bootstrap/batches/full/0-5"))


def test_the_papers_claims_are_judged_on_its_own_models_alone(finished):
    assert "conclusions are not judged" in (finished.folder / "results/report.html").read_text(
        "utf-8"
    )


def test_every_analysis_is_on(finished):
    assert "switched off" not in finished.output
    assert set(table(finished, "robustness").data) == {"measured", "with_variance_estimates"}


def test_the_terminal_shows_little_and_ends_with_the_report(finished):
    lines = finished.output.splitlines()
    assert len(lines) <= 80
    assert all(line.isprintable() for line in lines)
    assert re.search(r"\d+%  \d+/\d+ jobs  about .* left  \w+", finished.output)
    results = finished.folder / "results"
    assert f"Ready to read: {results}/reproduction.html" in lines[:-4]
    assert lines[-4:] == [
        (results / "answer.txt").read_text("utf-8").splitlines()[-1],
        "",
        f"Reproduction: {results}/reproduction.html",
        f"Report: {results}/report.html",
    ]


def test_a_killed_run_is_finished_by_the_same_command(finished, tmp_path):
    lab = small_lab(tmp_path)
    # Another batch size too, which must not change the numbers either.
    command = {"settings": {"bootstrap": {"refits_per_job": 1}}}
    with subprocess.Popen(
        **lab.call("results/bootstrap/full.nc", **command), start_new_session=True
    ) as run:
        wait_for(lambda: len(list(tmp_path.glob("logs/refit/full/*.log"))) >= 4)
        os.killpg(run.pid, signal.SIGKILL)
    assert run.returncode == -signal.SIGKILL
    for file in lab.folder.glob("results/**/*.nc"):
        assert mct1evo.load(file).format_version == 1
    jobs = jobs_in(lab.run("results/bootstrap/full.nc", "--verbose", **command))
    assert "fit full" not in jobs
    assert 2 <= len(jobs) <= 5
    assert_same_numbers(lab, finished, ["fits/full", "bootstrap/full"])


@pytest.mark.slow
def test_a_bad_config_stops_before_any_job(tmp_path):
    done = Lab.new(tmp_path).attempt(settings={"bootstrap": {"refits": -1}})
    assert done.returncode == 1
    assert done.stdout.splitlines()[-1].startswith("error: config: bootstrap.refits: ")
    assert "Traceback" not in done.stdout
    assert not (tmp_path / "results").exists()


@pytest.mark.slow
def test_a_target_that_fits_a_rule_but_not_the_study_gets_one_line(tmp_path):
    done = Lab.new(tmp_path).attempt("results/explanations/rescue.nc")
    assert (done.returncode, done.stdout.splitlines()) == (
        1,
        ["error: results/explanations/rescue.nc: this study has no such result"],
    )
