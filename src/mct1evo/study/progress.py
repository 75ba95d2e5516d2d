"""How far a run has come, and the bar or the lines that show it."""

import threading
import time
from collections.abc import Callable, Mapping

from rich.console import Console
from rich.live import Live
from rich.progress_bar import ProgressBar
from rich.table import Table
from rich.text import Text


class Progress:
    """Jobs weigh their expected seconds. The pace so far turns what is left of them into time."""

    def __init__(
        self, expected: Mapping[int, float], clock: Callable[[], float] = time.monotonic
    ) -> None:
        self.expected, self.clock, self.began = expected, clock, clock()
        self.running: dict[int, tuple[str, float]] = {}
        self.took: dict[int, float] = {}
        self.failed: set[int] = set()
        self.most_at_once = 1

    def start(self, job: int, name: str) -> None:
        if job in self.expected:
            self.running[job] = name, self.clock()
            self.failed.discard(job)
            self.most_at_once = max(self.most_at_once, len(self.running))

    def finish(self, job: int) -> None:
        if job in self.running:
            self.took[job] = self.clock() - self.running.pop(job)[1]

    def give_up(self, job: int) -> str | None:
        self.failed.add(job)
        return self.running.pop(job, (None,))[0]

    def stage(self) -> str:
        return ", ".join(name for name, _ in list(self.running.values()))

    def seconds_left(self) -> float:
        took, running, now = dict(self.took), dict(self.running), self.clock()
        # The first few jobs also load the libraries, so they should not set the pace alone.
        trust = 0.1 * sum(self.expected.values())
        pace = (trust + sum(took.values())) / (trust + sum(self.expected[job] for job in took))
        left = {job: pace * work for job, work in self.expected.items() if job not in took}
        for job, (_, since) in running.items():
            if job in left:  # one that is overdue is taken to need a little more
                left[job] = max(left[job] - (now - since), 0.2 * (now - since))
        return max([sum(left.values()) / self.most_at_once, *left.values()])

    def share(self) -> float:
        elapsed = self.clock() - self.began
        return elapsed / (elapsed + self.seconds_left() or 1)


class Display:
    """A bar on a terminal. Elsewhere a line for each tenth of the way."""

    def __init__(self, progress: Progress, console: Console) -> None:
        self.progress, self.console, self.reached = progress, console, 0.0
        self._over = threading.Event()
        self._thread = threading.Thread(
            target=self._draw if console.is_interactive else self._print, daemon=True
        )
        self._thread.start()

    def close(self) -> None:
        self._over.set()
        self._thread.join()

    @staticmethod
    def duration(seconds: float) -> str:
        if seconds < 100:
            return f"{max(seconds, 1):.0f} s"
        return f"{seconds / 60:.0f} min" if seconds < 6000 else f"{seconds / 3600:.1f} h"

    def _state(self) -> str:
        progress = self.progress
        self.reached = max(self.reached, min(progress.share(), 0.99))
        jobs = f"{len(progress.took)}/{len(progress.expected)} jobs"
        jobs += f", {len(progress.failed)} failed" if progress.failed else ""
        left = self.duration(progress.seconds_left())
        return f"{self.reached:4.0%}  {jobs}  about {left} left  {progress.stage()}".rstrip()

    def _draw(self) -> None:
        with Live(console=self.console, auto_refresh=False, transient=True) as live:
            while not self._over.wait(0.25):
                text = Text(self._state(), no_wrap=True, overflow="ellipsis")
                row = Table.grid(padding=(0, 1), expand=True)
                row.add_column(width=20)
                row.add_column(ratio=1)
                row.add_row(ProgressBar(total=1, completed=self.reached, width=20), text)
                live.update(row, refresh=True)

    def _print(self) -> None:
        tenth = -1
        while not self._over.wait(1):
            state = self._state()
            if int(10 * self.reached) > tenth and self.progress.running:
                tenth = int(10 * self.reached)
                self.console.print(state[:100])
