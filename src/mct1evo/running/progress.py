"""How far a run has come, and the bar or the lines that show it."""

import threading
import time
from collections.abc import Callable
from typing import NamedTuple

from rich.console import Console
from rich.live import Live
from rich.progress_bar import ProgressBar
from rich.table import Table
from rich.text import Text


class Running(NamedTuple):
    name: str
    since: float
    work: float
    share_done: Callable[[], float]  # by its own word; 0 if it says nothing


class Progress:
    """Jobs weigh their expected seconds. The pace so far turns what is left of them into time."""

    def __init__(
        self, waiting: dict[str, list[float]], clock: Callable[[], float] = time.monotonic
    ) -> None:
        self.waiting, self.clock, self.began = waiting, clock, clock()  # the work, by rule
        self.running: dict[int, Running] = {}
        self.took: dict[int, tuple[float, float]] = {}  # seconds, and work
        self.failed: set[int] = set()
        self.most_at_once = 1
        # The first few jobs also load the libraries, so they should not set the pace alone.
        self._trust = 0.1 * sum(map(sum, waiting.values())) or 1

    def start(
        self, job: int, name: str, work: float | None = None, done: Callable[[], float] = float
    ) -> None:
        """`name` begins with the rule's."""
        queue = [] if job in self.failed else self.waiting.get(name.split()[0], [])
        guess = queue.pop() if queue else 1
        self.running[job] = Running(name, self.clock(), work or guess, done)
        self.failed.discard(job)
        self.most_at_once = max(self.most_at_once, len(self.running))

    def finish(self, job: int) -> None:
        if ended := self.running.pop(job, None):
            self.took[job] = self.clock() - ended.since, ended.work

    def give_up(self, job: int) -> str | None:
        self.failed.add(job)
        return self.running.pop(job).name if job in self.running else None

    def jobs(self) -> int:
        begun = len(self.running) + len(self.took) + len(self.failed)
        return begun + sum(map(len, list(self.waiting.values())))

    def stage(self) -> str:
        shares = [(job.name, job.share_done()) for job in list(self.running.values())]
        return ", ".join(f"{name} ({share:.0%})" if share else name for name, share in shares)

    def seconds_left(self) -> float:
        took, now = list(self.took.values()), self.clock()
        pace = (self._trust + sum(s for s, _ in took)) / (self._trust + sum(w for _, w in took))
        left = [pace * work for queue in list(self.waiting.values()) for work in list(queue)]
        for job in list(self.running.values()):
            spent, share = now - job.since, job.share_done()
            if share >= 0.1:
                left.append(spent * (1 - share) / share)
            else:  # one that is overdue is taken to need as long again as it is late
                left.append(max(abs(pace * job.work - spent), 0.2 * spent))
        return max([sum(left) / self.most_at_once, *left])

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
        jobs = f"{len(progress.took)}/{progress.jobs()} jobs"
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
