"""Each verdict flips with the data. All data but the paper's are simulated."""

import json

import numpy as np
import pytest
import xarray as xr
from samples import paper_table

from mct1evo.analyses.answer.summary import answer
from mct1evo.data.points import Point
from mct1evo.inference.posterior import sample_posterior
from mct1evo.paper import claims, published, stakes
from mct1evo.paper.claims import CLAIMS, CONTRADICTED, MODELS, OPEN, SUPPORTED, Evidence, judge
from mct1evo.study.plan import Plan
from mct1evo.study.study import Study

SETS = published.parameter_sets()
BY_QUANTITY = {claim.quantity: claim for claim in CLAIMS}
FLUCTUATION, SIGNALLING = (claim for claim in CLAIMS if not claim.quantity)
pytestmark = pytest.mark.slow
GLUCOSE = "glucose (mM)"
SMALL = {"runs": 2, "particles": 200, "draws": 200}


def said(posteriors, **more):
    return " ".join(answer({"measured": posteriors, **more}, None, ""))


@pytest.fixture(scope="module")
def by_the_means(study):
    return {n: sample_posterior(study.problem(n), study.points(n), seed=1, **SMALL) for n in MODELS}


def with_evidence(posteriors, **logs):
    return {n: p.assign(log_evidence=logs.get(n, 0.0)) for n, p in posteriors.items()}


def test_the_papers_means_cannot_say(by_the_means):
    assert "we cannot say: no explanation is ruled out" in said(by_the_means)
    for claim in (FLUCTUATION, SIGNALLING):
        assert judge(claim, Evidence(by_the_means, None, None))[0] == OPEN


@pytest.mark.parametrize(
    ("variances", "needed", "words"),
    [
        ([7.5e6, 7.5e6, 7.5e6], SIGNALLING, "signalling is needed"),
        ([40e6, 80e6, 110e6], FLUCTUATION, "fluctuation is needed"),
    ],
)
def test_the_variance_shows_which_mechanism_is_needed(
    study, by_the_means, variances, needed, words
):
    points = study.points("full") + [
        Point("deprivation", "mct1_variance", day, (0.95 * variance, 1.05 * variance), 1.0)
        for day, variance in enumerate(variances, 3)
    ]
    posteriors = {
        name: sample_posterior(study.problem(name), points, seed=1, like=start, **SMALL)
        for name, start in by_the_means.items()
    }
    assert words in said(posteriors)
    verdicts = {c: judge(c, Evidence(posteriors, None, None))[0] for c in (FLUCTUATION, SIGNALLING)}
    assert [claim for claim, verdict in verdicts.items() if verdict == SUPPORTED] == [needed]


def test_a_mechanism_is_contradicted_once_every_model_with_it_is_ruled_out(by_the_means):
    posteriors = with_evidence(by_the_means, spc_only=20)
    assert judge(FLUCTUATION, Evidence(posteriors, None, None))[0] == CONTRADICTED
    assert "signalling is needed and fluctuation is ruled out" in said(posteriors)


def test_the_longest_answer_has_at_most_120_words(by_the_means):
    posteriors = with_evidence(by_the_means, spc_only=-20)
    rivals = dict.fromkeys(["measured", "with_variance_estimates"], posteriors)
    diagnosis = xr.Dataset({"reason": ("calibration", ["bounds"])}, {"calibration": ["full"]})
    words = " ".join(answer(rivals, diagnosis, "")).split()
    assert "provisional:" in words
    assert len(words) <= 120


def test_an_unconverged_run_gives_no_verdict(by_the_means):
    posteriors = with_evidence(by_the_means, spc_only=-20)
    posteriors["fec_only"] = posteriors["fec_only"].assign(converged=False)
    assert "no verdict: the sampling has not converged" in said(posteriors)
    assert judge(FLUCTUATION, Evidence(posteriors, None, None))[0] == OPEN


def test_models_that_all_miss_the_data_give_no_verdict(by_the_means):
    posteriors = {n: p.assign(predicted=p.predicted / 3) for n, p in by_the_means.items()}
    assert "no verdict: even the best model misses" in said(with_evidence(posteriors, full=20))


@pytest.mark.parametrize(
    ("change", "settings", "words"),
    [
        (lambda t: t, {}, ""),
        (lambda t: t.drop(columns="mct1"), {}, "MCT1 was not measured"),
        (lambda t: t.assign(**{GLUCOSE: t[GLUCOSE] + 9 * (t.day == 3)}), {}, "no feed is declared"),
        (lambda t: t, {"models": ["full"]}, "no two rival models"),
        (lambda t: t, {"posterior": {"enabled": False}}, "switched off"),
    ],
)
def test_what_rules_out_a_verdict_beforehand(tmp_path, change, settings, words):
    change(paper_table()).to_csv(tmp_path / "data.csv", index=False)
    plan = Plan(Study.open(tmp_path, settings, data=tmp_path / "data.csv"))
    obstacle = plan.analyses["answer"].obstacle(plan.scope)
    assert words in obstacle if words else not obstacle


@pytest.fixture(scope="module")
def evidence_at(study, by_the_means):
    """Every draw is the published set, but for the changes. Both mechanisms are needed."""
    rescue = by_the_means["full"].assign_attrs(problem=json.dumps(study.problem("rescue")))
    rescue = rescue.assign(lambda_G=rescue.lambda_L, G_star=rescue.lambda_L)
    posteriors = with_evidence(by_the_means, full=20) | {"rescue": rescue}

    def evidence(model, **changes):
        values = {
            n: xr.full_like(posteriors[model][n], v) for n, v in (SETS[model] | changes).items()
        }
        with pytest.MonkeyPatch.context() as patch:
            patch.setattr(stakes, "DRAWS", claims.FEWEST_DRAWS)
            return Evidence(
                posteriors, stakes.stakes({model: posteriors[model].assign(values)}, 1), None
            )

    return evidence


@pytest.mark.parametrize(
    ("quantity", "changes"),
    [
        ("miss", {"kappa_L": 1e-6}),
        ("rate_ratio", {"beta": 0.05}),
        ("still_to_rise", {"y_H": 35000, "lambda_L": 0.3}),
        ("overshoot", {"lambda_L": 1e-4}),
        ("hedge", {"lambda_L": 1e-4}),
        ("cells_on_lactate", {"gamma_L": 0.002}),
        ("reversal", {"lambda_G": 0, "G_star": 25}),
        ("threshold", {"G_star": 15}),
    ],
)
def test_a_claim_holds_for_the_papers_own_set_and_not_for_another(evidence_at, quantity, changes):
    claim = BY_QUANTITY[quantity]
    base = {"lambda_L": 0.005} if quantity == "cells_on_lactate" else {}  # or the drift kills them
    assert judge(claim, evidence_at(claim.model, **base))[0] == SUPPORTED
    assert judge(claim, evidence_at(claim.model, **base | changes))[0] == CONTRADICTED


@pytest.mark.parametrize(
    "claim", [c for c in CLAIMS if c.quantity in stakes.MEANINGS], ids=lambda c: c.quantity
)
def test_each_quantity_decides_its_claim(evidence_at, claim):
    lower, upper = claim.span
    inside, outside = (lower + 1, lower - 1) if upper == np.inf else (0.9 * upper, 2 * upper)
    evidence = evidence_at(claim.model)

    def verdict(*values):
        draws = xr.Dataset(
            {claim.quantity: (("stage", "draw"), np.tile(values, (2, 50)))}, evidence.stakes.coords
        )
        return judge(claim, evidence._replace(stakes=draws))[0]

    assert [verdict(inside), verdict(outside), verdict(inside, outside)] == [
        SUPPORTED,
        CONTRADICTED,
        OPEN,
    ]


@pytest.mark.parametrize(
    ("including", "without", "verdict"),
    [
        (19.5, 63.7, SUPPORTED),
        (19.5, np.nan, SUPPORTED),
        (63.7, 19.5, CONTRADICTED),
        (np.nan, np.nan, OPEN),
    ],
)
def test_synergy_is_judged_within_a_set(by_the_means, including, without, verdict):
    days = {"day_reaching_y_H": including, "day_without_fluctuation": without}
    variables = {n: ("draw", np.full(100, day)) for n, day in days.items()}
    outlook = xr.Dataset(variables | {"horizon": 3000}).expand_dims(calibration=["full"])
    evidence = Evidence(with_evidence(by_the_means, spc_only=-20), None, outlook)
    assert judge(BY_QUANTITY["delay"], evidence)[0] == verdict
