"""What Snakemake's own parser makes of the command line that we give it."""

import pytest
from snakemake.cli import parse_args

from mct1evo.running.command import snakemake_options

pytestmark = pytest.mark.engine


@pytest.fixture
def parsed(toy, monkeypatch):
    monkeypatch.chdir(toy.folder)
    monkeypatch.delenv("SNAKEMAKE_PROFILE", raising=False)
    for name in ("a.yaml", "b.yaml"):
        (toy.folder / name).write_text("seed: 1")
    return lambda line: parse_args(snakemake_options(line.split())[0])[1]


def test_repeated_lists_add_up_and_targets_stay_targets(parsed):
    options = parsed("--configfile=a.yaml -C seed=2 --configfiles b.yaml")
    assert list(map(str, options.configfile)) == ["a.yaml", "b.yaml"]
    assert options.config == ["seed=2"]
    assert set(parsed("--configfile a.yaml --verbose one two").targets) == {"one", "two"}
    assert set(parsed("--configfile a.yaml -- one two").targets) == {"one", "two"}


def test_debugging_messages_take_a_second_verbose(parsed):
    assert [parsed("--verbose " * count).verbose for count in range(3)] == [False, False, True]


def test_only_a_run_that_may_submit_jobs_keeps_incomplete_files(parsed):
    for line in ("-e cluster-generic", "--executor=cluster-generic", "--profile=slurm"):
        assert parsed(line).keep_incomplete
    for line in ("", "-c2", "--executor local"):
        assert not parsed(line).keep_incomplete


def test_snakemakes_reasons_count_only_beside_rules_of_ones_own(parsed, toy):
    options = parsed("--rerun-triggers code params")
    assert [trigger.name for trigger in options.rerun_triggers] == ["MTIME"]
    (toy.folder / "rules.smk").touch()
    assert len(parsed("").rerun_triggers) > 1
    assert not parsed("").ignore_incomplete


def test_the_default_profile_applies_unannounced_and_can_be_overruled(parsed, capsys):
    options = parsed("")
    assert (options.force_use_threads, options.nolock, options.scheduler) == (True, True, "greedy")
    assert capsys.readouterr().err == ""
    assert parsed("--scheduler ilp").scheduler == "ilp"


def test_a_logger_of_the_users_is_not_displaced(parsed, toy):
    (toy.folder / "mine").mkdir()
    (toy.folder / "mine/config.yaml").write_text("cores: 1")
    assert parsed("--profile mine").logger == ["mct1evo"]
    (toy.folder / "mine/config.yaml").write_text("cores: 1\nlogger: other")
    assert "--logger=mct1evo" not in snakemake_options(["--profile", "mine"])[0]
    assert "--logger=mct1evo" not in snakemake_options(["--logger", "other"])[0]


def test_only_a_cluster_keeps_the_limit_on_the_rate_of_jobs(parsed):
    def timespan(line):
        return parsed(line).max_jobs_per_timespan.timespan

    assert timespan("") == 86400
    assert timespan("-e cluster-generic") == timespan("--profile=slurm") == 1
    assert timespan("--max-jobs-per-timespan=5/1m") == 60
