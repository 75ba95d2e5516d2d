"""Random edits, copies, touches and kills, after which a run must give what a fresh run gives.

With `MCT1EVO_ROUNDS=20` it is a long version, with tables and the report.
"""

import os
import random
import shutil
import signal
import subprocess
import time
from contextlib import suppress

import pytest
import xarray as xr
from workflows import Lab, analyses_off, copy_source, edit_workbook, jobs_in, wait_for

import mct1evo

ROUNDS = int(os.environ.get("MCT1EVO_ROUNDS", 0))
FEW = ["results/bootstrap/full.nc", "results/simulations/refit/full.nc", "results/measurements.nc"]
TARGETS = ["--cores=2"] if ROUNDS else [*FEW, "--cores=1"]
CHOICES = {
    "seed": (1, 2),
    "refits": (2, 3),
    "most_m": (4, 1.2),
    "dpi": (30, 31),
    "cells": (6.9e6, 7.1e6),
    "code": ("", "\n_plain = generator\ngenerator = lambda seed, *a: _plain(seed + 7, *a)\n"),
}


class History:
    """A study and an install, and what happens to them."""

    def __init__(self, folder, seed):
        self.folder, self.rng, self.told = folder, random.Random(seed), []
        self.state = {name: values[0] for name, values in CHOICES.items()}
        self.lab = Lab.new(folder / "study", copy_source(folder / "install"))
        self.seeding = (self.lab.source / "src/mct1evo/inference/seeding.py").read_text()
        self.fresh, self.may_be_due = {}, True

    def options(self, lab):
        """Bring the lab's files to the present state, and give the settings for it."""
        state, off = self.state, {"enabled": False}
        edit_workbook(lab, E4=state["cells"])
        (lab.source / "src/mct1evo/inference/seeding.py").write_text(self.seeding + state["code"])
        own = {
            "seed": state["seed"],
            "plots": {"dpi": state["dpi"]},
            "fitting": {"starts": 2},
            "bootstrap": {"calibrations": ["full"], "refits": state["refits"], "refits_per_job": 2},
            "calibrations": dict.fromkeys(("rescue", "spc_only", "fec_only"), off)
            | {"full": {"bounds": {"m": [0.9, state["most_m"]]}}},
        }
        return {"settings": analyses_off() | own}

    def rounds(self, count):
        """The events of each. All kinds come up within three rounds; a fourth changes nothing."""
        harmless = [self.touch, self.move, self.reinstall, self.lose_snakemakes_folder]
        others = [self.edit, self.edit, self.copy_all, self.copy_some, self.damage, self.kill]
        for number in range(count):
            if number % 4 == 0:
                deck = self.rng.sample(harmless + others, 10)
            events = deck[number % 4 :: 3] if number % 4 < 3 else self.rng.sample(harmless, 3)
            self.may_be_due |= any(event in others for event in events)
            yield events

    def edit(self):
        name = self.rng.choice(list(CHOICES))
        self.state[name] = CHOICES[name][self.state[name] == CHOICES[name][0]]
        return name

    def touch(self):
        for file in self.some(self.lab.folder, self.lab.source):
            os.utime(file, (0, time.time() + self.rng.uniform(-1e6, 1e6)))

    def move(self):
        self.lab.folder = self.lab.folder.rename(self.folder / f"étude {len(self.told)}")

    def reinstall(self):
        moved = self.folder / f"install {len(self.told)}"
        self.lab.source = shutil.copytree(self.lab.source, moved, copy_function=shutil.copy)

    def lose_snakemakes_folder(self):
        shutil.rmtree(self.lab.folder / ".snakemake", ignore_errors=True)

    def copy_all(self):
        other = self.rng.choice(list(self.fresh.values()))
        for name in ("results", ".snakemake")[: self.rng.randint(1, 2)]:
            shutil.copytree(other.folder / name, self.lab.folder / name, dirs_exist_ok=True)

    def copy_some(self):
        other = self.rng.choice(list(self.fresh.values()))
        for file in self.some(other.folder / "results"):
            copy = self.lab.folder / file.relative_to(other.folder)
            copy.parent.mkdir(parents=True, exist_ok=True)
            shutil.copy(file, copy)

    def damage(self):
        for file in self.some(self.lab.folder / "results")[:2]:
            file.write_bytes(file.read_bytes()[: self.rng.choice([0, 100, -1])])
            if self.rng.random() < 0.3:
                file.unlink()

    def kill(self):
        """A run with another seed, some time after its first fit has begun."""
        (log := self.lab.folder / "logs/fit/full.log").unlink(missing_ok=True)
        call = self.lab.call(*TARGETS, "--config", "seed=3", "-R", "fit", **self.options(self.lab))
        send = self.rng.choice([os.kill, os.killpg])
        number = self.rng.choice([signal.SIGKILL, signal.SIGKILL, signal.SIGTERM, signal.SIGINT])
        with subprocess.Popen(**call, start_new_session=True) as run:
            wait_for(log.exists)
            time.sleep(self.rng.uniform(0, 8 if ROUNDS else 2.5))
            with suppress(ProcessLookupError):
                send(run.pid, number)
            run.wait()
        return send.__name__, number.name

    def some(self, *folders):
        files = sorted(file for folder in folders for file in folder.rglob("*") if file.is_file())
        files = [file for file in files if not file.name.startswith(".")]
        return self.rng.sample(files, len(files) // 2)

    def fresh_run(self):
        if (key := tuple(self.state.values())) not in self.fresh:
            lab = self.fresh[key] = Lab.new(self.folder / f"{len(self.fresh)}", self.lab.source)
            lab.run(*TARGETS, **self.options(lab))
        return self.fresh[key]

    def check(self):
        fresh, lab, options = self.fresh_run(), self.lab, self.options(self.lab)
        before = lab.files()
        due = lab.jobs(*TARGETS, **options)
        assert lab.files() == before
        assert self.may_be_due or not due
        assert jobs_in(lab.run(*TARGETS, "--verbose", **options)) == due
        assert not list(lab.folder.rglob("*.partial"))
        for file in fresh.files():
            if file.parts[1] != "records":
                assert_same(lab.folder / file, fresh.folder / file)
        assert lab.jobs(*TARGETS, **options) == set()
        self.told.append(("ran", len(due)))
        self.may_be_due = False


def assert_same(one, other):
    if one.suffix != ".nc":
        assert one.read_bytes() == other.read_bytes(), one
        return
    results = [mct1evo.load(file) for file in (one, other)]
    for result in results:
        del result.attrs["seed"]  # a result that draws on it has it among its settings too
    xr.testing.assert_identical(*results)


@pytest.mark.slow
def test_whatever_has_happened_a_run_gives_the_results_of_a_fresh_one(tmp_path):
    history = History(tmp_path, seed=ROUNDS)
    history.fresh_run()
    history.copy_all()
    try:
        for events in history.rounds(ROUNDS or 3):
            for event in events:
                history.told.append((event.__name__, event()))
            history.check()
    finally:
        print(*history.told, sep="\n")
