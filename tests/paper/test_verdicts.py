"""Each verdict flips with the data. All data but the paper's are simulated."""

import json

import numpy as np
import pytest
import xarray as xr
from samples import paper_table

from mct1evo.analyses.answer.summary import answer
from mct1evo.data.points import Point
from mct1evo.inference.explanations import without_mechanisms
from mct1evo.inference.posterior import sample_posterior
from mct1evo.inference.verdict import rulings, upper_limits
from mct1evo.model.problem import Problem
from mct1evo.model.quantities import WIDENING
from mct1evo.paper import claim_quantities, claims, published
from mct1evo.paper.claims import CLAIMS, CONTRADICTED, OPEN, SUPPORTED, Evidence, judge
from mct1evo.study.plan import Plan
from mct1evo.study.study import Study

SETS = published.parameter_sets()
BY_QUANTITY = {claim.quantity: claim for claim in CLAIMS}
FLUCTUATION, SIGNALLING = (claim for claim in CLAIMS if not claim.quantity)
pytestmark = pytest.mark.slow
MODELS = ("full", "spc_only", "fec_only")
GLUCOSE = "glucose (mM)"
SMALL = {"runs": 2, "particles": 200, "draws": 200}


def said(posteriors):
    return " ".join(answer({"measured": posteriors}, {"measured": posteriors}, None, ""))


def judged(claim, posteriors, outlook=None):
    return judge(claim, Evidence(posteriors, posteriors, None, outlook))[0]


@pytest.fixture(scope="module")
def by_the_means(study):
    return {n: sample_posterior(study.problem(n), study.points(n), seed=1, **SMALL) for n in MODELS}


def with_evidence(posteriors, **logs):
    return {n: p.assign(log_evidence=logs.get(n, 0.0)) for n, p in posteriors.items()}


def test_the_papers_means_cannot_say(by_the_means):
    assert "we cannot say (" in said(by_the_means)
    for claim in (FLUCTUATION, SIGNALLING):
        assert judged(claim, by_the_means) == OPEN


@pytest.mark.parametrize(
    ("variances", "needed", "words"),
    [
        ([7.5e6, 7.5e6, 7.5e6], SIGNALLING, "signalling is needed"),
        ([40e6, 80e6, 110e6], FLUCTUATION, "fluctuation is needed"),
    ],
)
def test_the_variance_shows_which_mechanism_is_needed(study, variances, needed, words):
    points = study.points("full") + [
        Point("deprivation", "mct1_variance", day, (0.95 * variance, 1.05 * variance), 1.0)
        for day, variance in enumerate(variances, 3)
    ]
    posteriors = {
        name: sample_posterior(study.problem(name), points, seed=1, **SMALL) for name in MODELS
    }
    assert words in said(posteriors)
    verdicts = {c: judged(c, posteriors) for c in (FLUCTUATION, SIGNALLING)}
    assert [claim for claim, verdict in verdicts.items() if verdict == SUPPORTED] == [needed]


def test_a_mechanism_that_loses_is_not_seen_and_contradicts_nothing(by_the_means):
    posteriors = with_evidence(by_the_means, spc_only=20)
    assert judged(FLUCTUATION, posteriors) == OPEN
    assert "signalling is needed and fluctuation is not seen" in said(posteriors)


def test_what_is_not_seen_has_an_upper_limit(by_the_means):
    posteriors = with_evidence(by_the_means, fec_only=20, full=1)
    limit = np.quantile(posteriors["full"].lambda_L, 0.95)
    assert upper_limits("signalling", posteriors) == {"lambda_L": pytest.approx(limit)}


def test_nothing_is_needed_unless_its_rival_was_tried_on_equal_terms(by_the_means):
    untried = with_evidence({name: by_the_means[name] for name in ("full", "spc_only")}, full=20)
    assert [each.ruling for each in rulings(untried).values()] == ["none", "needed"]
    assert "no rival with fluctuation alone" in rulings(untried)["signalling"].reason
    problem = json.loads(by_the_means["full"].problem) | {"variant": {"rates": {"death": "0"}}}
    better = by_the_means["full"].assign_attrs(problem=json.dumps(problem))
    found = rulings(with_evidence(by_the_means | {"own": better}, own=20))
    assert [each.ruling for each in found.values()] == ["none", "none"]


def test_the_longest_answer_has_at_most_120_words(by_the_means):
    data = ["measured", "with_variance_estimates"]
    rivals = dict.fromkeys(data, with_evidence(by_the_means, spc_only=-20))
    widened = with_evidence(
        by_the_means | {"selection_only": by_the_means["spc_only"]}, spc_only=20
    )
    widened["spc_only"] = widened["spc_only"].assign(dict.fromkeys(WIDENING, 0.1))
    problem = without_mechanisms(Problem.of(by_the_means["full"])).as_dict()
    widened["selection_only"] = widened["selection_only"].assign_attrs(problem=json.dumps(problem))
    diagnosis = xr.Dataset({"reason": ("calibration", ["bounds"])}, {"calibration": ["full"]})
    words = " ".join(answer(dict.fromkeys(data, widened), rivals, diagnosis, "")).split()
    assert "provisional:" in words
    assert len(words) <= 120


def test_an_unconverged_run_gives_no_verdict(by_the_means):
    posteriors = with_evidence(by_the_means, spc_only=-20)
    posteriors["fec_only"] = posteriors["fec_only"].assign(converged=False)
    assert "no verdict: the sampling of fec_only has not converged" in said(posteriors)
    assert judged(FLUCTUATION, posteriors) == OPEN


def test_a_poor_fit_is_in_the_answer_with_a_verdict_and_without(by_the_means):
    assert "best model misses" not in said(by_the_means)
    cells = by_the_means["full"].observable == "cells"
    low = {n: p.assign(predicted=p.predicted * (1 - 0.2 * cells)) for n, p in by_the_means.items()}
    assert "provisional: even the best model misses the cell number by 1" in said(low)
    culture = " ".join(answer({}, {"measured": low}, None, "MCT1 was not measured"))
    assert "No model follows this culture well" in culture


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
    rescue = by_the_means["full"].assign_attrs(problem=study.problem("rescue").to_json())
    rescue = rescue.assign(lambda_G=rescue.lambda_L, G_star=rescue.lambda_L)
    posteriors = with_evidence(by_the_means, full=20) | {"rescue": rescue}

    def evidence(model, **changes):
        values = {
            n: xr.full_like(posteriors[model][n], v) for n, v in (SETS[model] | changes).items()
        }
        with pytest.MonkeyPatch.context() as patch:
            patch.setattr(claim_quantities, "DRAWS", claims.FEWEST_DRAWS)
            return Evidence(
                posteriors,
                {n: posteriors[n] for n in MODELS},
                claim_quantities.claim_quantities({model: posteriors[model].assign(values)}, 1),
                None,
            )

    return evidence


@pytest.mark.parametrize(
    ("quantity", "changes"),
    [
        ("miss", {"kappa_L": 1e-6}),
        ("lactate_uptake", {"eta_L": 1e-12}),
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
    "claim",
    [c for c in CLAIMS if c.quantity in claim_quantities.MEANINGS],
    ids=lambda c: c.quantity,
)
def test_each_quantity_decides_its_claim(evidence_at, claim):
    lower, upper = claim.span
    inside, outside = (lower + 1, lower - 1) if upper == np.inf else (0.9 * upper, 2 * upper)
    evidence = evidence_at(claim.model)

    def verdict(*values):
        draws = xr.Dataset(
            {claim.quantity: (("stage", "draw"), np.tile(values, (2, 50)))},
            evidence.quantities.coords,
        )
        return judge(claim, evidence._replace(quantities=draws))[0]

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
    assert (
        judged(BY_QUANTITY["delay"], with_evidence(by_the_means, spc_only=-20), outlook) == verdict
    )
