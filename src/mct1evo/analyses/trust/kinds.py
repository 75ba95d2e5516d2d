"""The kinds of simulated lab: how each breaks the models' assumptions, and what is true in it."""

from typing import NamedTuple

SIGNALLING, FLUCTUATION = ("signalling",), ("fluctuation",)
BOTH = SIGNALLING + FLUCTUATION
ANY, INDUCED = (SIGNALLING, FLUCTUATION, BOTH), (SIGNALLING, SIGNALLING, BOTH)


class Kind(NamedTuple):
    fault: str
    truths: tuple[tuple[str, ...], ...]  # the mechanisms that its labs have, in turn
    replicates: int = 3

    def truth(self, number: int) -> tuple[str, ...]:
        return self.truths[number % len(self.truths)]


KINDS = {
    "log_normal": Kind("cells are log-normal, and change on a log scale", ANY),
    "proportional": Kind("induction is in proportion to a cell's level", INDUCED),
    "uneven": Kind("some cells do not respond, and the rest by log-normal amounts", INDUCED),
    "delayed": Kind("induction passes through two slow stages", INDUCED),
    "staining": Kind("each cell is read times a factor with a CV of 10 to 25%", ANY),
    "doublets": Kind("2 to 5% of the events are two cells", ANY),
    "background": Kind("each event has a skewed background of 10 to 40% of the start", ANY),
    "drifting_gain": Kind("the gain drifts at random, by about 5% a day", ANY),
    "steady_state": Kind("fluctuation returns to a steady state", (FLUCTUATION, BOTH)),
    "other_fitness": Kind("fitness saturates, and is not quadratic", ANY),
    "fed_control": Kind("a fed control, in which glucose shuts the use of lactate down", ANY),
    "outliers": Kind("one tube is clumpy, and one count is a tenth of the truth", ANY),
    "four_days": Kind("the marker is read on the paper's four days alone", ANY, replicates=2),
    "two_cultures": Kind("each culture has its own rates, with a CV of 15%", ANY, replicates=2),
    "unlike_errors": Kind("errors have heavy tails, and do not shrink with the reading", ANY),
    "selection_alone": Kind("only selection acts, on widely spread log-normal cells", ((),)),
    "no_change": Kind("the marker never changes, and has no effect", ((),)),
}
BLIND_SPOT = "steady_state", "fluctuation"  # a time course cannot show this mechanism of this kind
# A lab draws each of these log-uniformly. The rates of the marker are in its start a day.
RANGES = {
    "gamma_G": (1.0, 1.8),
    "gamma_L": (0.2, 0.6),
    "alpha_G": (0.3, 1.5),
    "alpha_L": (1.0, 4.0),
    "d": (2e-8, 6e-8),
    "kappa_G": (0.8e-6, 1.4e-6),
    "lactate_yield": (1.4, 1.9),
    "eta_L": (3e-7, 1e-6),
    "m": (1.0, 2.0),
    "c": (1.0, 2.0),
    "low": (0.3, 0.8),
    "high": (2.6, 4.0),
    "cv": (0.15, 0.3),
    "lambda_L": (0.2, 0.4),  # the mean then rises about as the paper's does, 2.2-fold in five days
    "beta": (0.008, 0.025),
    "zeta": (1.0, 4.0),
    "threshold": (3.0, 10.0),  # mM of glucose that halve the use of lactate, beside a fed control
    "severity": (1.0, 2.5),  # of the fault
}
