"""From awkward files to a study, by answers alone. The numbers are made up."""
# ruff: noqa: E501

import os
import pty
import subprocess
import sys

import pytest

import mct1evo
from mct1evo.commands.interview import asking
from mct1evo.commands.interview.conversation import interview
from mct1evo.model.errors import InputError
from mct1evo.study.study import Study

pytestmark = pytest.mark.filterwarnings("ignore")


@pytest.fixture
def answer(tmp_path, monkeypatch):
    """The means of the study that these answers make. Each must be asked for."""
    monkeypatch.chdir(tmp_path)

    def answer(content, answers):
        (tmp_path / "lab.csv").write_text(content, encoding="utf-8")
        left = answers.split(";") if answers else []
        monkeypatch.setattr(asking._console, "input", lambda _: left.pop(0))
        mct1evo.init("study", data="lab.csv", settings=interview(tmp_path / "lab.csv", {}))
        assert left == []
        return Study.open("study").means

    return answer


COUNTS = {
    ("a", "cells", 0): 2000,
    ("a", "cells", 2): 6000,
    ("b", "cells", 0): 3000,
    ("b", "cells", 2): 9000,
}
TALKS = {
    "nothing open": ("experiment,replicate,day,cells\na,1,0,2000\na,1,2,6000\nb,1,0,3000\nb,1,2,9000", ""),
    "a guess to confirm": ("Condition,day,VCD\na,0,2000\na,2,6000\nb,0,3000\nb,2,9000", "y"),
    "an implausible unit": ("Condition,day,VCD\na,0,2\na,2,6\nb,0,3\nb,2,9", "10^3;y"),
    "a guess to correct": (
        "Condition,day,VCD,N\na,0,500,2000\na,2,500,6000\nb,0,500,3000\nb,2,500,9000",
        "n;column;C;13;n;column;D;cells;1;y",
    ),
    "samples' names": (
        "Probe;Zahl\nblank;0\na_T0_1;2,0\na_T48_1;6,0\nb_T0_1;3,0\nb_T48_1;9,0\nb_T48_2;<1",
        ";sample;experiment;day;h;replicate;y;B;10^3;cell;y",
    ),
    "names with dates": (
        "Probe,Zahl\na 2031-03-04,2000\na 2031-03-06,6000\nb 2031-03-04,3000\nb 2031-03-06,9000",
        ";sample;experiment;day;B;1;y",
    ),
    "on its side": ("arm,0,48\na,1,5\na,3,7\nb,3,9", ";1;h;2-4;experiment;10^3;y"),
    "names in the headers": ("Zeit,a-1,a-2,b-1\n0,1,3,3\n2,5,7,9", ";A;d;B to D;sample;experiment;replicate;10^3;y"),
    "times in the headers": ("arm,first,last\na,2,6\nb,3,9", ";experiment;;B,C;day;0;0 d;2 d;10^3;y"),
    "a long table": (
        "wann,arm,was,wert\n0,a,Z,2\n2,a,Z,6\n0,b,Z,3\n2,b,Z,9\n0,a,pH,7",
        ";experiment;variable;D;cells;10^3;;A;d;y",
    ),
    "two blocks": (
        "wann,Zahl\n0,2000\n2,6000\n\nwann,Zahl\n0,3000\n2,9000",
        ";A;d;B;1;a;;;A;d;B;1;b;;y",
    ),
    "a table to point to": (
        "x,1,2,1\n0,2,6,3\n2,6,6,9",
        "moved;2-3;A-D;down;Z;A;d;B,D;asked;a;b;10^3;;;;;;y",
    ),
    "a date and a repeated row": (
        "experiment,rep,date,cells\na,1,01/02/2031,2000\na,1,03/02/2031,6000\na,1,03/02/2031,7000\n"
        "b,1,01/02/2031,3000\nb,1,03/02/2031,9000",
        "1;row;y",
    ),
}  # fmt: skip


@pytest.mark.parametrize(("content", "answers"), TALKS.values(), ids=TALKS)
def test_answers_lead_to_the_right_readings(answer, content, answers):
    assert answer(content, answers) == COUNTS


def test_a_missing_start_and_the_channel_are_asked_for(answer, tmp_path):
    (tmp_path / "a.csv").write_text("RFP,GFP\n1,2000\n1,4000")
    means = answer("day,glucose,cytometry\n0,,a.csv\n2,3,a.csv", "GFP;y;much;5,5")
    assert means["culture", "mct1", 2] == 3000
    assert Study.open("study").experiment("culture")["initial"]["glucose"] == 5.5


def test_the_only_channel_is_not_asked_for(answer, tmp_path):
    (tmp_path / "a.csv").write_text("FSC-A,GFP\n1,2000\n1,4000")
    assert answer("day,cytometry\n0,a.csv\n2,a.csv", "y")["culture", "mct1", 2] == 3000


def test_stopping_writes_nothing(answer, tmp_path):
    with pytest.raises(InputError, match="nothing was written"):
        answer("a,b\n1,2\n3,4", "no;stop")
    assert not (tmp_path / "study").exists()


@pytest.mark.parametrize(
    ("last", "keys", "status", "ending"),
    [
        (48, "\nA\nh\nB\n1\ny\n", 0, b"Wrote a study"),
        (48, "\n\x04", 1, b"Aborted"),
        (0, "\nA\nh\nB\n1\ny\n", 1, b"B: {is: cells"),  # nothing to fit, but no answer is lost
    ],
)
def test_in_a_terminal(tmp_path, last, keys, status, ending):
    (tmp_path / "lab.csv").write_text(f"[red]Zeit,Zahl\n0,2000\n{last},6000")
    ours, theirs = pty.openpty()
    words = [sys.executable, "-m", "mct1evo", "init", "study", "--data", "lab.csv"]
    process = subprocess.Popen(words, cwd=tmp_path, stdin=theirs, stdout=theirs, stderr=theirs)
    os.close(theirs)
    os.write(ours, keys.encode())
    shown = b""
    with (
        os.fdopen(ours, "rb", buffering=0) as terminal,
        pytest.raises(OSError),
    ):  # when it has ended
        while True:
            shown += terminal.read(4096)
    assert process.wait() == status
    assert b"[red]Zeit" in shown and ending in shown and b"Traceback" not in shown
    assert (tmp_path / "study").exists() == (status == 0)
    assert status or Study.open(tmp_path / "study").fitted_days("culture") == [2]
