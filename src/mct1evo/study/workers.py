"""Run each script in a fork of a process that has its imports loaded already.

Starting Python, xarray and numba takes longer than most jobs. A worker pays for that once, runs
one job at a time, and computes nothing itself, so no job can leave anything behind for the next.
It ends its job when its pipe closes, which happens however Snakemake ends.
"""

import ast
import gc
import io
import json
import os
import runpy
import select
import signal
import subprocess
import sys
import threading
import traceback
from collections import defaultdict
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import Any, NoReturn

from mct1evo.study.records import RESULTS
from mct1evo.study.writing import remove_partial_files

THREAD_LIMITS = (
    *(f"{library}_NUM_THREADS" for library in ("OMP", "OPENBLAS", "MKL", "NUMEXPR")),
    "VECLIB_MAXIMUM_THREADS",
)


class Workers:
    """As many as there are jobs at once."""

    def __init__(self) -> None:
        self._lock, self._stopped = threading.Lock(), False
        self._all: list[subprocess.Popen[bytes]] = []
        self._idle: dict[int, list[subprocess.Popen[bytes]]] = defaultdict(list)

    def run(self, *, threads: int, **job: Any) -> int:
        """The job's exit status, or minus the signal that ended it.

        A job is a `script` to run, the `sources` whose imports it needs, a `log` for all that it
        prints, and more variables for its `environment`.
        """
        with self._lock:
            if self._stopped:
                return -signal.SIGTERM
            worker: Any = self._idle[threads].pop() if self._idle[threads] else self._start(threads)
            with suppress(BrokenPipeError):
                print(json.dumps(job), file=worker.stdin, flush=True)
        if not (status := worker.stdout.readline()):
            return worker.wait() or -signal.SIGTERM
        self._idle[threads].append(worker)
        return int(status)

    def stop(self) -> None:
        with self._lock:
            self._stopped = True
            for worker in self._all:
                with suppress(BrokenPipeError):
                    worker.stdin.close()  # type: ignore[union-attr]
        for worker in self._all:
            worker.wait()

    def _start(self, threads: int) -> Any:
        worker: Any = subprocess.Popen(
            [sys.executable, "-P", "-m", __name__],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            text=True,
            env=os.environ | dict.fromkeys(THREAD_LIMITS, str(threads)),
        )
        self._all.append(worker)
        return worker


def serve() -> NoReturn:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl-C is Snakemake's to answer
    gc.set_threshold(200_000)  # or the collector walks all that is imported, again and again
    requests, replies = os.fdopen(os.dup(0)), os.dup(1)
    os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
    for stream in (sys.stdout, sys.stderr):
        stream.reconfigure(encoding="utf-8", line_buffering=True)  # type: ignore[union-attr]
    for line in requests:
        job = json.loads(line)
        with Path(job.pop("log")).open("w") as log:
            os.dup2(log.fileno(), 1)
            os.dup2(log.fileno(), 2)
        for source in job.pop("sources"):
            _load_imports(Path(source))
        ended, running = os.pipe()
        if not (child := os.fork()):
            os.close(replies)
            _run(**job)
        os.close(running)
        if abandoned := ended not in select.select([requests.fileno(), ended], [], [])[0]:
            os.kill(child, signal.SIGKILL)
        os.close(ended)
        if status := os.waitstatus_to_exitcode(os.waitpid(child, 0)[1]):
            remove_partial_files(RESULTS, of_process=child)
        if not abandoned:
            with suppress(BrokenPipeError):
                os.write(replies, b"%d\n" % status)
    os._exit(0)  # unloading numba takes longer than most jobs


def _run(script: str, environment: dict[str, str]) -> NoReturn:
    status = 1
    try:
        os.environ.update(environment)
        runpy.run_path(script, run_name="__main__")
        status = 0
    except SystemExit as end:
        status = int(bool(end.code))
        if isinstance(end.code, str):
            print(end.code, file=sys.stderr)
    except BaseException:
        traceback.print_exc()
    finally:
        os._exit(status)


@cache
def _load_imports(source: Path) -> None:
    if sys.platform != "linux":  # macOS's own libraries are not safe to use after a fork
        return
    sys.path.append(str(source.parent))  # for job.py
    with suppress(Exception):  # the job will meet the same fault, and report it
        import snakemake.iocontainers  # noqa: F401

        body = ast.parse(source.read_bytes()).body
        imports: Any = [node for node in body if isinstance(node, ast.Import | ast.ImportFrom)]
        exec(compile(ast.Module(imports, []), source, "exec"), {})
        for library in WARM_UPS.keys() & sys.modules.keys():
            WARM_UPS.pop(library)()
    sys.path.remove(str(source.parent))
    gc.freeze()


def _use_xarray() -> None:
    import netCDF4  # noqa: F401
    import xarray as xr

    xr.backends.list_engines()
    xr.Dataset({"x": ("n", [0.0])}, {"n": [0]})


def _use_numba() -> None:
    import numba

    numba.njit(lambda: 0)()


def _use_matplotlib() -> None:
    from matplotlib.figure import Figure

    (figure := Figure((1, 1))).text(0, 0, "warm $u_p$")
    for kind in ("png", "pdf"):
        figure.savefig(io.BytesIO(), format=kind)


# These put off much of their loading until their first use.
WARM_UPS = {"xarray": _use_xarray, "numba": _use_numba, "matplotlib": _use_matplotlib}

if __name__ == "__main__":
    serve()
