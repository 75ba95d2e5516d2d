"""The cache of compiled code, on a kernel that compiles in a moment."""

import errno
import fcntl
import importlib.util
import os
import subprocess
import sys
from pathlib import Path

import pytest
from numba.core.errors import TypingError

from mct1evo.solvers import cache

SOURCE = "from mct1evo.solvers.compiling import kernel\n@kernel\ndef twice(x):\n    return 2 * x\n"
CALL = "import tiny; assert tiny.twice(21) == 42; print(len(tiny.twice.stats.cache_hits))"


@pytest.fixture
def folder(tmp_path, monkeypatch):
    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path / "cache"))
    (tmp_path / "tiny.py").write_text(SOURCE)
    monkeypatch.syspath_prepend(tmp_path)
    return tmp_path


def imported(folder):
    spec = importlib.util.spec_from_file_location("tiny", folder / "tiny.py")
    spec.loader.exec_module(module := importlib.util.module_from_spec(spec))
    return module.twice


def comes_from_the_cache(folder):
    twice = imported(folder)
    assert twice(21) == 42
    return bool(twice.stats.cache_hits)


def entries(folder):
    return sorted(path for path in (folder / "cache/mct1evo").iterdir() if path.suffix != ".lock")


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


@pytest.mark.thorough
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


# It says when it has begun to compile, and finishes once its input is closed.
HELD_UP = """import sys, tiny
from numba.core import event
class Hold(event.Listener):
    def on_start(self, _): print("compiling", flush=True); sys.stdin.read()
    def on_end(self, _): pass
event.register("numba:compile", Hold())
tiny.twice(21)"""


@pytest.mark.slow
@pytest.mark.parametrize("dies", [False, True])
def test_one_process_compiles_and_another_waits_for_it(folder, monkeypatch, dies):
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE}
    with subprocess.Popen([sys.executable, "-c", HELD_UP], cwd=folder, **pipes) as first:
        assert first.stdout.readline() == b"compiling\n"
        waits = []

        def let_it_go_on(_):
            waits.append(first.kill() if dies else first.stdin.close())
            first.wait()

        monkeypatch.setattr(cache.time, "sleep", let_it_go_on)
        assert comes_from_the_cache(folder) != dies
    assert len(waits) == 1


def test_a_failed_compilation_gives_up_its_turn(folder):
    twice = imported(folder)
    with pytest.raises(TypingError):
        twice(None)
    (lock,) = folder.glob("cache/mct1evo/*.lock")
    with lock.open() as file:
        assert cache._locked(file)


@pytest.mark.parametrize("refusal", [errno.ENOLCK, errno.EWOULDBLOCK])
def test_a_lock_that_cannot_be_had_is_done_without(folder, monkeypatch, refusal):
    def refuse(*_):
        raise OSError(refusal, os.strerror(refusal))

    monkeypatch.setattr(fcntl, "flock", refuse)
    monkeypatch.setattr(cache, "PATIENCE", 0.01)
    assert [comes_from_the_cache(folder) for _ in range(2)] == [False, True]


def test_a_read_only_cache_is_read_and_not_waited_for(folder, monkeypatch):
    comes_from_the_cache(folder)
    opened = Path.open

    def read_only(path, mode="r", *arguments, **options):
        if "r" not in mode:
            raise OSError(errno.EROFS, "Read-only file system")
        return opened(path, mode, *arguments, **options)

    monkeypatch.setattr(Path, "open", read_only)
    assert comes_from_the_cache(folder)
    entries(folder)[0].unlink()
    assert [comes_from_the_cache(folder) for _ in range(2)] == [False, False]
