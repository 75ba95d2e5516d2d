"""The rulings on one simulated lab, by the paper's models and by the explanations."""

from collections.abc import Mapping, Sequence
from typing import Any

import xarray as xr

from mct1evo.analyses.trust.kinds import KINDS
from mct1evo.analyses.trust.labs import lab_problems
from mct1evo.inference.explanations import Explanation
from mct1evo.inference.posterior import sample_posterior
from mct1evo.inference.verdict import verdict
from mct1evo.model.labels import labelled, text
from mct1evo.model.quantities import MECHANISMS

JUDGES = ("explanations", "paper")


def judged(
    rivals: Mapping[str, Explanation], truth: tuple[str, ...], seed: int, budget: Mapping[str, Any]
) -> xr.Dataset:
    sampled = {
        name: sample_posterior(own.problem, own.points, seed=seed, **budget)
        for name, own in rivals.items()
    }
    found = verdict(sampled)
    best = rivals[found.best.item()].problem
    logs = {name: round(float(posterior.log_evidence), 2) for name, posterior in sampled.items()}
    return xr.Dataset(
        {
            "ruling": found.ruling.variable,
            "reason": found.reason.variable,
            "picked": labelled((), tuple(best.mechanisms) == truth, "1", "the likeliest is true"),
            "log_evidences": text(
                (), ", ".join(f"{n} {v}" for n, v in logs.items()), "of each model"
            ),
        }
    )


def simulated_lab(
    kind: str,
    number: int,
    *,
    models: Mapping[str, Any],
    known: Sequence[str],
    design: Mapping[str, Any] | None,
    budget: Mapping[str, Any],
    seed: int,
) -> xr.Dataset:
    """With a design, only the explanations judge."""
    narrow, widened = lab_problems(kind, number, models, known, design, seed)
    truth, judges = KINDS[kind].truth(number), [widened] if design else [widened, narrow]
    result = xr.concat([judged(rivals, truth, seed, budget) for rivals in judges], "judge")
    there = [mechanism in truth for mechanism in MECHANISMS]
    return result.assign(
        kind=text((), kind, "kind of simulated lab"),
        there=labelled("mechanism", there, "1", "the lab has this mechanism"),
    ).assign_coords(
        judge=text("judge", JUDGES[: len(judges)], "the models that were weighed"),
        mechanism=text("mechanism", MECHANISMS, "mechanism"),
    )
