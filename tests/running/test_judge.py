"""Records that an earlier release has left, whose rules have since changed."""

from types import SimpleNamespace

from mct1evo.running.freshness import Job, Judge


def test_a_result_whose_old_rule_now_reads_it_is_not_current():
    record = {"result": "table", "rule": "page", "wildcards": {}}
    shelf = SimpleNamespace(
        look=lambda name: (True, "1", record) if name == "table" else (False, None, None)
    )
    judge = Judge(shelf, lambda *rule: Job(*rule, {"table": "table"}, ["page"], {}, "code", {}))
    assert judge.job("page", {}).due
    assert not judge.is_current("table")
