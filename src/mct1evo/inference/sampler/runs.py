"""Independent runs: their agreement gives the error, and says whether they have converged."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy.special import chdtri, ndtri

from mct1evo.inference.sampler.tempering import LogLikelihood, Run, temper
from mct1evo.model.parameters import Array

MOST_ERROR = 0.25  # so that two standard errors are within 0.5
MOST_R_HAT = 1.05  # of four runs or more
ALLOWANCE = 4000  # evaluations of a run, for each of its particles
DOUBLINGS = 2  # of the particles, if the runs have not converged...
PATIENCE = 1.5  # ...and have so far cost less than this many times the first attempt's allowance
BEHIND = 5  # the best in the log evidence: such a run has missed the main mode


def r_hat(draws: Array) -> Array:
    """Of draws by (run, draw, quantity), on their normal scores: 1 if the runs agree."""
    runs, count, _ = draws.shape
    pooled = draws.reshape(runs * count, -1).T
    ranks = np.array([np.searchsorted(np.sort(column), column) for column in pooled])
    scores = ndtri((ranks + 0.5) / (runs * count)).reshape(-1, runs, count)
    within, between = scores.var(axis=2).mean(axis=1), scores.mean(axis=2).var(axis=1, ddof=1)
    return np.sqrt(1 + between / np.maximum(within, 1e-12))


def most_r_hat(runs: int) -> float:
    """Return the limit that so many sound runs pass as often as four pass MOST_R_HAT.

    R-hat² − 1 is a variance between the runs, and so varies as χ² does. For two runs it is 1.10.
    """
    own, of_four = (chdtri(freedom, 0.001) / freedom for freedom in (min(runs, 4) - 1, 3))
    return math.sqrt(1 + (MOST_R_HAT**2 - 1) * own / of_four)


@dataclass(frozen=True)
class Sample:
    runs: list[Run]

    @cached_property
    def units(self) -> Array:
        """By (run, draw, coordinate)."""
        return np.array([run.units for run in self.runs])

    @property
    def log_evidences(self) -> Array:
        return np.array([run.log_evidence for run in self.runs])

    @property
    def log_evidence(self) -> float:
        return float(self.log_evidences.mean())

    @property
    def error(self) -> float:
        """The standard error of the log evidence."""
        return float(self.log_evidences.std(ddof=1)) / math.sqrt(len(self.runs))

    @cached_property
    def r_hat(self) -> Array:
        return r_hat(self.units)

    @property
    def fault(self) -> str:
        """Why the runs have not converged; empty if they have."""
        if not all(run.finished for run in self.runs):
            return "its particles did not settle"
        if not self.error <= MOST_ERROR:
            return f"its runs disagree on the log evidence (standard error {self.error:.2f})"
        if not self.r_hat.max() <= most_r_hat(len(self.runs)):
            return f"its runs disagree on the parameters (R-hat {self.r_hat.max():.2f})"
        return ""


@dataclass(frozen=True)
class Sampler:
    """Of the posterior of a uniform prior on the unit cube of `size` dimensions."""

    log_likelihood: LogLikelihood
    size: int
    generator: Callable[..., np.random.Generator]  # from the numbers of the attempt and the run
    particles: int
    draws: int
    # Draws from a like posterior. They save time, and a second attempt does without them.
    guess: Array | None = None
    # Otherwise, a run's own guess, and the share of the allowance that the problem deserves.
    guesser: Callable[[np.random.Generator], tuple[Array | None, float]] = lambda _: (None, 1)

    def run(self, number: int, attempt: int = 0, found: Array | None = None) -> Run:
        """It depends on no other run of its attempt. `found` holds draws of the one before."""
        rng, known = self.generator(attempt, number), self.guess is not None and not attempt
        guess, share = (self.guess, 1.0) if known else self.guesser(rng)
        if found is not None:
            guess = found if guess is None else np.vstack([found, guess])
        return temper(
            self.log_likelihood,
            self.size,
            rng,
            particles=self.particles << attempt,
            draws=self.draws,
            allowance=share * ALLOWANCE * (self.particles << attempt),
            guess=guess,
        )

    def sample(self, runs: int, first: Sequence[Run] = ()) -> Sample:
        """`first` holds the runs of the first attempt, if they were made elsewhere."""
        spent, found = 0, None
        for attempt in range(1 + DOUBLINGS):
            done = [*first] * (not attempt) or [self.run(n, attempt, found) for n in range(runs)]
            spent += sum(run.evaluations for run in done)
            limit = PATIENCE * runs * min(run.allowance for run in done) / 2**attempt
            if not Sample(done).fault or spent >= limit:
                break
            # Or the next runs might all miss a mode that one has found, and agree.
            best = max(run.log_evidence for run in done)
            found = np.vstack([run.units for run in done if not run.log_evidence < best - BEHIND])
            found = found[:: len(found) // self.particles or 1]
        return Sample(done)
