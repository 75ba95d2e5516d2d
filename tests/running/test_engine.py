"""What happens when an upgrade of Snakemake takes away something that it does not document."""

import logging
from types import SimpleNamespace

import pytest

from mct1evo.running import engine


def test_a_workflow_that_lacks_an_attribute_is_refused():
    with pytest.raises(SystemExit, match=r"has no `workflow.storage_settings.*an earlier release"):
        engine.Engine(SimpleNamespace(is_main_process=True))


def test_rules_that_cannot_be_listed_are_refused():
    with pytest.raises(SystemExit, match=r"has no `rules._rules`"):
        engine.rule_names(SimpleNamespace())


def test_a_message_of_another_form_passes_unchanged(monkeypatch):
    monkeypatch.setattr(engine, "LOG", log := logging.Logger("engine"))
    engine.give_reasons({"a.nc": "Made by other code"}.__getitem__)
    for output, reason in [(["a.nc"], "Made by other code"), (["b.nc"], "due"), (None, "due")]:
        record = logging.makeLogRecord({"output": output, "reason": "due"})
        assert log.filter(record)
        assert record.reason == reason
