"""The cache of compiled code, on a kernel that compiles in a moment."""

import errno
import importlib.util
import os
import subprocess
import sys
from pathlib import Path

import pytest

SOURCE = "from mct1evo.solvers.compiling import kernel\n@kernel\ndef twice(x):\n    return 2 * x\n"
CALL = "import tiny; assert tiny.twice(21) == 42; print(len(tiny.twice.stats.cache_hits))"


@pytest.fixture
def folder(tmp_path, monkeypatch):
    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path / "cache"))
    (tmp_path / "tiny.py").write_text(SOURCE)
    monkeypatch.syspath_prepend(tmp_path)
    return tmp_path


def comes_from_the_cache(folder):
    spec = importlib.util.spec_from_file_location("tiny", folder / "tiny.py")
    spec.loader.exec_module(module := importlib.util.module_from_spec(spec))
    assert module.twice(21) == 42
    return bool(module.twice.stats.cache_hits)


def entries(folder):
    return sorted((folder / "cache/mct1evo").iterdir())


def start(folder, **variables):
    command = [sys.executable, "-c", CALL]
    return subprocess.Popen(command, cwd=folder, env=os.environ | variables, stdout=subprocess.PIPE)


def flip_a_bit(data):
    return data[:2000] + bytes([data[2000] ^ 1]) + data[2001:]


@pytest.mark.parametrize(
    "damage", [lambda d: b"", lambda d: d[: len(d) // 2], lambda d: bytes(len(d)), flip_a_bit]
)
def test_a_damaged_entry_heals(folder, damage):
    assert [comes_from_the_cache(folder) for _ in range(2)] == [False, True]
    (entry,) = entries(folder)
    entry.write_bytes(damage(entry.read_bytes()))
    assert [comes_from_the_cache(folder) for _ in range(2)] == [False, True]


def test_a_full_disk_costs_only_time_and_leaves_nothing(folder, monkeypatch):
    def half_written(path, data):
        path.write_text("cut short")
        raise OSError(errno.ENOSPC, "No space left on device")

    with monkeypatch.context() as full:
        full.setattr(Path, "write_bytes", half_written)
        assert not comes_from_the_cache(folder)
    assert entries(folder) == []
    assert [comes_from_the_cache(folder) for _ in range(2)] == [False, True]


def test_a_cache_that_cannot_be_made_is_done_without(folder):
    (folder / "cache").write_text("a file in the way")
    assert [comes_from_the_cache(folder) for _ in range(2)] == [False, False]


def test_an_edit_to_a_neighbouring_file_counts_and_a_touch_does_not(folder):
    comes_from_the_cache(folder)
    (folder / "tiny.py").touch()
    assert comes_from_the_cache(folder)
    (folder / "callee.py").write_text("FACTOR = 3\n")
    assert not comes_from_the_cache(folder)


@pytest.mark.slow
def test_processes_heal_it_side_by_side_and_each_processor_has_its_own_entry(folder):
    comes_from_the_cache(folder)
    entries(folder)[0].write_bytes(b"")
    others = [{"NUMBA_CPU_NAME": "generic"}, {"NUMBA_CPU_FEATURES": ""}]
    for process in [start(folder, **variables) for variables in [{}, {}, *others]]:
        process.communicate()
        assert process.returncode == 0
    assert len(entries(folder)) == 3
    assert comes_from_the_cache(folder)


@pytest.mark.parametrize(
    "inside",
    ["caching.NullCache", "compiler.CompileResult._rebuild", "compiler.CompileResult._reduce"],
)
def test_if_numbas_insides_change_it_compiles(folder, monkeypatch, inside):
    monkeypatch.delattr(f"numba.core.{inside}")
    assert [comes_from_the_cache(folder) for _ in range(2)] == [False, False]
