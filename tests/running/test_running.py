"""How jobs are run, stopped and shown, on a toy workflow."""

import os
import pty
import signal
import subprocess
import sys
import time
from contextlib import contextmanager, suppress
from types import SimpleNamespace

import psutil
import pytest
from workflows import ON_A_BARE_CLUSTER, ON_SLURM, TOY, command, jobs_in, needs_slurm, wait_for

import mct1evo
from mct1evo.running.progress import Progress
from mct1evo.running.study_run import RUN
from mct1evo.running.task import peak_megabytes

pytestmark = pytest.mark.slow


@contextmanager
def in_mid_write(toy, *words, **options):
    """A run, and its job, which waits for the file `go` with its result half written."""
    call = toy.call(TOY, *words, settings={"act": "wait"}) | options
    with subprocess.Popen(**call, start_new_session=True) as run:
        try:
            wait_for(lambda: (toy.folder / "waiting").exists() or run.poll() is not None)
            assert partial_files(toy)
            yield run, psutil.Process(int((toy.folder / "waiting").read_text()))
        finally:
            with suppress(ProcessLookupError):
                os.killpg(run.pid, signal.SIGKILL)


def partial_files(toy):
    return list(toy.folder.rglob("*.partial"))


def has_ended(job):
    try:
        return job.status() == psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return True


def test_a_job_has_one_thread_from_its_start_and_ends_with_a_killed_run(toy):
    with in_mid_write(toy) as (run, job):
        assert job.environ()["OPENBLAS_NUM_THREADS"] == "1"
        run.kill()
        wait_for(lambda: has_ended(job) and not partial_files(toy))
    assert toy.jobs(TOY, settings={"act": "wait"}) == {"fit", "report"}


@pytest.mark.parametrize(
    "where",
    [
        (),
        pytest.param(ON_A_BARE_CLUSTER, marks=pytest.mark.thorough),
        pytest.param(ON_SLURM, marks=[pytest.mark.thorough, needs_slurm]),
    ],
)
@pytest.mark.engine
def test_a_job_that_outlives_its_run_leaves_a_newer_result_alone(toy, where):
    with in_mid_write(toy, *where) as (run, job):
        orphans = [job]
        for each in psutil.process_iter(["cwd", "cmdline"]):  # Slurm nests two Snakemakes
            if each.info["cwd"] == str(toy.folder) and "--target-jobs" in each.info["cmdline"]:
                orphans.append(each)
        if not where:
            job.suspend()  # so that it does not see its run go
        run.kill()
        run.wait()
        toy.run(TOY, settings={"text": "second"})
        assert not has_ended(job)
        assert not partial_files(toy)
        before = toy.files()
        (toy.folder / "go").touch()
        job.resume()
        wait_for(lambda: all(map(has_ended, orphans)))
    assert toy.files() == before
    assert (toy.folder / "results/fit.txt").read_text() == "second"
    assert toy.jobs(TOY, settings={"text": "second"}) == set()


@pytest.mark.engine
def test_a_job_that_leaves_a_clusters_queue_after_its_run_does_nothing(toy, monkeypatch):
    toy.run(TOY)
    before = toy.files()
    monkeypatch.setenv(RUN, "an earlier one")
    late = toy.attempt(TOY, "--mode=remote", "--forceall", "--verbose", settings={"text": "old"})
    assert "the run that started this job has ended" in late.stdout
    assert toy.files() == before


@pytest.mark.engine
def test_a_second_run_leaves_a_live_one_alone(toy):
    with in_mid_write(toy) as (run, _):
        second = toy.attempt(TOY)
        assert (second.returncode, "cannot be locked" in second.stdout) == (1, True)
        (toy.folder / "go").touch()
        assert run.wait() == 0


@pytest.mark.parametrize(
    ("send", "number"), [(os.kill, signal.SIGTERM), (os.killpg, signal.SIGINT)]
)
@pytest.mark.engine
def test_a_stop_signal_ends_the_jobs(toy, send, number):
    with in_mid_write(toy) as (run, job):
        send(run.pid, number)
        output = run.communicate(timeout=120)[0]
        assert run.returncode == 1
        assert has_ended(job)
    assert output.splitlines()[-1].startswith("Stopped. ")
    assert "Traceback" not in output
    assert not partial_files(toy)


def test_a_run_that_was_killed_on_another_host_needs_unlocking(toy):
    toy.run(TOY)
    (toy.folder / ".snakemake/mct1evo/holder").write_text("1 another-host")
    assert "call `mct1evo run --unlock`" in toy.attempt(TOY).stdout
    toy.run(TOY, "--unlock")
    assert "Nothing to be done" in toy.run(TOY)


@pytest.mark.engine
def test_timestamps_in_the_future_neither_hide_a_change_nor_make_one(toy):
    def shuffle():
        files = ["results/report.html", "results/fit.txt", "resources/measurements.xlsx"]
        for days, name in enumerate(files, 1):
            os.utime(toy.folder / name, (0, time.time() + days * 86400))

    toy.run(TOY)
    shuffle()
    assert toy.jobs(TOY) == jobs_in(toy.run(TOY, "--verbose")) == set()
    assert jobs_in(toy.run(TOY, "--verbose", "--forcerun=fit")) == {"fit", "report"}
    shuffle()
    second = {"settings": {"text": "second"}}
    assert toy.jobs(TOY, **second) == {"fit", "report"}
    assert toy.run(TOY, **second).splitlines()[-3] == "second"


def test_a_file_edited_during_a_job_leaves_its_result_due(toy):
    output = toy.run(TOY, settings={"act": "edit"})
    assert "resources/measurements.xlsx was edited during the run" in output
    assert "Report:" not in output
    assert toy.jobs(TOY, settings={"act": "edit"}) == {"fit", "report"}


@pytest.mark.engine
def test_notes_and_warnings_come_before_the_answer_and_the_report(toy):
    lines = toy.run(TOY, settings={"act": "warn"}).splitlines()
    assert len(lines) <= 80
    assert all(line.isprintable() for line in lines)
    assert lines[lines.index("note: this is a toy") + 1] == "  to: paste"
    assert "warning: fit: doubt 0 [bold] [31m" in lines
    ending = ["", "first", "", f"Report: {toy.folder}/results/report.html"]
    assert lines[-5:] == ["... and 77 more, which --verbose shows.", *ending]
    again = toy.run(TOY, settings={"act": "warn"}).splitlines()
    note = ["note: this is a toy", "  to: paste"]
    assert again == ["Nothing to be done: every result is current.", *note, *ending]


@pytest.mark.engine
def test_a_run_from_another_folder_names_what_is_left_over(toy):
    (toy.folder / "results/fits").mkdir(parents=True)
    (toy.folder / "results/fits/old.nc").touch()
    lines = command("run", TOY, "-d", toy.folder, cwd=toy.folder.parent).stdout.splitlines()
    assert lines[-5].endswith("may be from earlier data or settings: results/fits/old.nc")
    assert lines[-3:] == ["first", "", f"Report: {toy.folder}/results/report.html"]


def test_a_result_that_the_study_cannot_make_is_not_trusted(toy):
    toy.run(TOY)
    (toy.folder / "resources/measurements.xlsx").unlink()
    done = toy.attempt(TOY)
    assert done.returncode == 1
    assert "Report:" not in done.stdout


def test_an_outdated_answer_is_not_shown(toy):
    toy.run(TOY)
    output = toy.run("results/fit.txt", TOY, settings={"text": "second"})
    assert "first" not in output
    assert "Report:" not in output


@pytest.mark.parametrize(
    ("act", "cause"),
    [
        ("refuse", "day 3: no cells"),
        ("crash", "ZeroDivisionError: division by zero"),
        ("die", "ended by SIGKILL"),
    ],
)
@pytest.mark.engine
def test_a_failed_job_shows_its_cause_and_its_log(toy, act, cause):
    done = toy.attempt(TOY, settings={"act": act})
    assert done.returncode == 1
    assert done.stdout.splitlines()[-2:] == [f"error: fit failed: {cause}", "  log: logs/fit.log"]
    assert "Traceback" not in done.stdout
    assert cause in (toy.folder / "logs/fit.log").read_text()
    assert not partial_files(toy)


@pytest.mark.engine
def test_snakemakes_own_options(toy):
    assert jobs_in(toy.run(TOY, "--verbose")) == {"fit", "report"}
    assert toy.run(TOY, "--forceall", "--quiet=all") == ""
    assert "\nfit\nreport\n" in toy.run(TOY, "--list")
    assert "digraph" in toy.run(TOY, "--dag=dot")
    assert toy.run(TOY, "--summary", settings={"text": "second"}).count("update pending") == 3
    assert "Unlocked" in toy.run(TOY, "--unlock")
    assert "No rule to produce results/none" in toy.attempt("results/none", TOY).stdout
    assert "unrecognized arguments: --nothing" in toy.attempt("--nothing").stdout


@pytest.mark.engine
@pytest.mark.thorough
def test_plain_snakemake_stays_plain_and_shares_the_results(toy, capfd):
    assert mct1evo.run(TOY, "results/fit.txt", folder=toy.folder) == 0
    assert "Ran 1 job in" in capfd.readouterr().err
    assert "fit" in jobs_in(max(toy.folder.glob(".snakemake/log/*.log")).read_text())
    call = toy.call() | {"args": [sys.executable, "-m", "snakemake", TOY, "--cores=1"]}
    assert jobs_in(subprocess.run(**call, check=True).stdout) == {"report"}


@pytest.mark.engine
def test_a_terminal_gets_a_bar(toy):
    ours, theirs = pty.openpty()
    terminal = {"env": os.environ | {"TERM": "xterm", "COLUMNS": "80"}, "stderr": theirs}
    with in_mid_write(toy, **terminal) as (run, _):
        os.close(theirs)
        shown = b""
        while b"left  fit" not in shown:
            shown += os.read(ours, 4096)
        (toy.folder / "go").touch()
        with suppress(OSError):
            while more := os.read(ours, 4096):
                shown += more
        assert run.stdout.read().splitlines()[-1].startswith("Report: ")
    os.close(ours)
    assert "━" in shown.decode()
    assert shown.rfind(b"\x1b[?25h") > shown.rfind(b"\x1b[?25l")  # the cursor is back


def test_the_time_left_follows_the_pace():
    now = [0.0]
    progress = Progress({"fit": [1] * 100}, lambda: now[0])
    for job in range(0, 80, 2):
        for each in (job, job + 1):
            progress.start(each, "fit")
        now[0] += 3
        for each in (job, job + 1):
            progress.finish(each)
    assert progress.seconds_left() == pytest.approx(30, rel=0.1)
    assert progress.share() == pytest.approx(0.8, abs=0.02)


def test_the_time_left_of_a_long_job_comes_from_its_work():
    now, share = [0.0], [0.0]
    progress = Progress({"fit": [16]}, lambda: now[0])
    progress.start(0, "fit full", 16, lambda: share[0])
    now[0] = 120
    assert progress.seconds_left() > 100
    share[0] = 0.25
    assert (progress.seconds_left(), progress.stage()) == (360, "fit full (25%)")


@pytest.mark.parametrize(("platform", "unit"), [("linux", 1024), ("darwin", 1)])
def test_peak_memory_is_in_megabytes(monkeypatch, platform, unit):
    monkeypatch.setattr(sys, "platform", platform)
    usage = SimpleNamespace(ru_maxrss=300 * 2**20 / unit)
    monkeypatch.setattr("resource.getrusage", lambda _: usage)
    assert peak_megabytes() == 300
