"""The verdict's rule and all that reads it, on made-up posteriors."""

import json
import re
from dataclasses import replace

import numpy as np
import pytest
import xarray as xr
from made_up import made_up_posterior, made_up_robustness, with_evidence
from samples import paper_table

import mct1evo
from mct1evo import store
from mct1evo.analyses.answer.summary import answer
from mct1evo.analyses.culture.summary import closeness
from mct1evo.analyses.designs import summary as designs
from mct1evo.analyses.designs.compute import assess
from mct1evo.analyses.robustness import summary as robustness
from mct1evo.analyses.verdict import figure, summary
from mct1evo.data import bundle
from mct1evo.data.dataset import to_dataset
from mct1evo.inference.verdict import verdict
from mct1evo.model.problem import Problem
from mct1evo.paper import claim_quantities, claims, published
from mct1evo.paper.claims import CLAIMS, CONTRADICTED, OPEN, SUPPORTED, Evidence, judge
from mct1evo.paper.observations import observations
from mct1evo.study.plan import Plan
from mct1evo.study.study import Study
from mct1evo.study.verdict_data import explanations_of, verdict_experiments

SETS = published.parameter_sets()
BY_QUANTITY = {claim.quantity: claim for claim in CLAIMS}
FLUCTUATION, SIGNALLING = (claim for claim in CLAIMS if not claim.quantity)
GLUCOSE = "glucose (mM)"
FOLD_CHANGES = {"deprivation": 2.18, "rescue": 0.766}


def said(found):
    return " ".join(answer(found, FOLD_CHANGES))


def judged(claim, found, outlook=None):
    return judge(claim, Evidence(SETS, found, None, outlook))


def rulings(posteriors):
    return verdict(posteriors).ruling.values.tolist()


@pytest.fixture(scope="module")
def even(study):
    """The paper's four explanations, all with the same evidence."""
    return {name: made_up_posterior(*own) for name, own in explanations_of(study).items()}


@pytest.fixture(scope="module")
def as_written(study):
    return {name: made_up_posterior(study.problem(name), study.points(name)) for name in SETS}


def test_even_evidence_settles_nothing(even):
    found = verdict(even)
    assert found.probability.values == pytest.approx([0.25] * 4)
    assert found.mechanism_probability.values == pytest.approx([0.5] * 2)
    assert "The data cannot say. " in said(found)
    assert [judged(claim, found).verdict for claim in (FLUCTUATION, SIGNALLING)] == [OPEN] * 2


def test_the_answer_says_what_the_data_show_before_what_they_cannot(even):
    words = said(verdict(with_evidence(even, selection_only=-5)))
    parts = ["2.2 times its start in deprivation", "Selection within one", "minority", "cannot say"]
    places = [words.index(part) for part in parts]
    assert places == sorted(places)


def test_a_mechanism_that_loses_is_not_seen_and_contradicts_nothing(even):
    found = verdict(with_evidence(even, spc_only=20))
    assert [judged(c, found).verdict for c in (FLUCTUATION, SIGNALLING)] == [OPEN, SUPPORTED]
    assert "Signalling is needed, and fluctuation is not seen." in said(found)


def test_what_is_not_seen_has_an_upper_limit(even):
    limits = json.loads(verdict(with_evidence(even, fec_only=20, full=1)).upper_limits)
    expected = {name: np.quantile(even["full"][name], 0.95) for name in ("lambda_L", "lambda_G")}
    assert limits == {"signalling": pytest.approx(expected)}


def test_nothing_is_needed_unless_its_rival_was_tried_on_equal_terms(even):
    untried = with_evidence({name: even[name] for name in ("full", "spc_only")}, full=20)
    assert rulings(untried) == ["none", "needed"]
    assert "no rival with fluctuation alone" in verdict(untried).reason.values[0]
    problem = replace(Problem.of(even["full"]), variant={"rates": {"death": "0"}})
    better = even["full"].assign_attrs(problem=problem.to_json())
    assert rulings(with_evidence(even | {"own": better}, own=20)) == ["none", "none"]


def test_a_ruling_that_hangs_on_an_assumption_says_so_wherever_it_is_stated(even, as_written):
    posteriors = with_evidence(even, spc_only=5, full=4)
    changes = {"twice the day error": {"fec_only": 3}, "no MCT1 on day 4": {"full": np.nan}}
    found = verdict(posteriors, "", made_up_robustness(posteriors, changes))
    assert found.ruling.values.tolist() == ["needed", "open"]
    assert found.caveat.values.tolist() == ["not with twice the day error", ""]
    by_data = [{"measured": part} for part in (found, posteriors, {"full": as_written["full"]})]
    for words in (
        said(found),
        judged(SIGNALLING, found).headline,
        " ".join(summary.findings(*by_data)),
    ):
        assert "but not with twice the day error" in words
    (text,) = robustness.findings({"measured": found})
    assert "0.5% to 9% for fluctuation alone" in text
    assert "With twice the day error, signalling is open, where it was needed." in text
    assert "has not converged: no MCT1 on day 4." in text


def test_a_loss_of_selection_that_hangs_on_an_assumption_says_so(even):
    posteriors = with_evidence(even, selection_only=-5)
    changed = made_up_robustness(posteriors, {"a wider prior": {"selection_only": -2}})
    assert "(but not with a wider prior)" in said(verdict(posteriors, "", changed))


def test_the_longest_answer_has_at_most_120_words(even):
    low = {n: p.assign(predicted=0.8 * p.predicted) for n, p in even.items()}
    posteriors = with_evidence(low, spc_only=20)
    changes = {f"no MCT1 on days {day} to {day + 1}": {"spc_only": 0} for day in (1, 3)}
    words = said(verdict(posteriors, "", made_up_robustness(posteriors, changes)))
    assert (words.count("but not with"), words.count("provisional:")) == (2, 1)
    assert len(words.split()) <= 120


def unconverged(posteriors):
    return posteriors | {"spc_only": posteriors["spc_only"].assign(converged=False)}


def far_off(posteriors):
    return {n: p.assign(predicted=p.predicted / 3) for n, p in posteriors.items()}


@pytest.mark.parametrize(
    ("spoil", "reason"),
    [
        (unconverged, "the sampling of spc_only has not"),
        (far_off, "even the best model has"),
        (dict, "two peaks"),
    ],
)
def test_a_withheld_verdict_leaks_nowhere(study, even, as_written, spoil, reason):
    posteriors = spoil(with_evidence(even, spc_only=20))
    changed = made_up_robustness(posteriors, {"a wider prior": {"spc_only": 0}})
    found = verdict(posteriors, "", changed, reason if spoil is dict else "")
    assert found.ruling.values.tolist() == ["none", "none"]
    assert found.probability.isnull().all()
    assert f"There is no verdict: {reason}" in said(found)
    verdicts, explanations = {"measured": found}, {"measured": posteriors}
    rivals = {"measured": with_evidence(as_written, full=20)}
    protocols = {"repeat": study.config.designs.protocols(Plan(study).scope)["repeat"]}
    noise = {"tau": 0.2, "sigma": 0.1}
    assessed = assess(posteriors, found, protocols, trials=10, unmeasured_noise=noise, seed=1)
    page = [
        said(found),
        *summary.findings(verdicts, explanations, rivals),
        *summary.trust(found),
        *closeness(found),
        *robustness.findings(verdicts),
        *robustness.trust(found),
        *designs.advice(assessed, found),
        *designs.steps(assessed, found),
        *(judged(claim, found).words for claim in CLAIMS),
    ]
    assert not re.search("needed|not seen|has lost|signalling alone|Run the", " ".join(page))
    assert not list(summary.unless_withheld(found, "explanations"))
    assert not figure.explanations(found, "measured").axes[0].patches
    assert summary.table(verdicts, explanations).probability.isna().all()
    assert robustness.table({"measured": changed}, verdicts).probability.isna().all()


def test_a_poor_fit_is_in_the_answer_with_a_verdict_and_without(even):
    assert "RMSE" not in said(verdict(even))
    cells = even["full"].observable == "cells"
    low = {n: p.assign(predicted=p.predicted * (1 - 0.2 * cells)) for n, p in even.items()}
    assert re.search(r"provisional: .* RMSE of 1\d% for the cell number", said(verdict(low)))
    assert "No model follows this culture well" in said(verdict(low, "MCT1 was not measured"))
    assert "No model follows this culture:" in said(verdict(far_off(even), "MCT1 was not measured"))


@pytest.mark.parametrize("sampled", [True, False])
def test_a_verdict_can_be_stored(even, tmp_path, sampled):
    found = verdict(even) if sampled else verdict({}, "the posterior is switched off")
    store.save(found, tmp_path / "verdict.nc")
    assert said(mct1evo.load(tmp_path / "verdict.nc")) == said(found)


def plan_of(tmp_path, table, settings):
    table.to_csv(tmp_path / "data.csv", index=False)
    return Plan(Study.open(tmp_path, settings, data=tmp_path / "data.csv"))


@pytest.mark.parametrize(
    ("change", "settings", "words"),
    [
        (lambda t: t, {}, ""),
        (lambda t: t.drop(columns="mct1"), {}, "MCT1 was not measured"),
        (lambda t: t.assign(mct1=t.mct1.where(t.day == 0)), {}, "MCT1 was not measured"),
        (lambda t: t.assign(**{GLUCOSE: t[GLUCOSE] + 9 * (t.day == 3)}), {}, "no feed is declared"),
        (lambda t: t, {"models": ["full"]}, "no two rival models"),
        (lambda t: t, {"posterior": {"enabled": False}}, "switched off"),
    ],
)
def test_what_rules_out_a_verdict_beforehand(tmp_path, change, settings, words):
    plan = plan_of(tmp_path, change(paper_table()), settings)
    obstacle = plan.analyses["verdict"].obstacle(plan.scope)
    assert words in obstacle if words else not obstacle
    assert len(plan.scope.ranked) == (1 if plan.scope.no_verdict else 3)


RESCUE_ALONE = {name: {"experiments": ["rescue"]} for name in ("full", "spc_only", "fec_only")}


@pytest.mark.parametrize(
    ("settings", "used", "note"),
    [
        ({}, ["deprivation", "rescue"], ""),
        ({"verdict": {"experiments": None}}, ["deprivation"], "does not use 'rescue'"),
        ({"verdict": {"experiments": ["rescue", "resue"]}}, ["rescue"], "leaves out 'resue'"),
        ({"calibrations": RESCUE_ALONE}, ["rescue"], "does not use 'deprivation'"),
    ],
)
def test_the_experiments_of_the_verdict(settings, used, note):
    plan = Plan(Study.open(bundle.ROOT, settings))
    problem, points = plan.scope.explanations["measured"]["fec_only"]
    assert list(problem.experiments) == used
    assert {point.experiment for point in points} == set(used)
    assert ("G_star" in problem.bounds) == (len(used) == 2)
    notes = " ".join(line for line in plan.left_out if line.startswith("The verdict"))
    assert note in notes if note else not notes


def test_a_released_config_keeps_the_experiments_of_its_models():
    assert verdict_experiments(Study.open(bundle.ROOT / "tests/stored/format-1")) == ["deprivation"]


def test_the_explanations_take_a_factor_from_the_calibration_that_fits_it(study):
    settings = {
        "experiments": {"rescue": {"events": [{"day": 3, "scale": {"gamma_L": "block"}}]}},
        "calibrations": {"rescue": {"fixed": {"block": 0.3}}},
    }
    found = explanations_of(Study.open(bundle.ROOT, settings))
    assert [own.problem.fixed for own in found.values()] == [{"block": 0.3}] * 4
    with pytest.raises(
        mct1evo.StudyError, match=r"verdict\.experiments: .* 'block' needs `bounds`"
    ):
        off = {"calibrations": {"rescue": None}, "bootstrap": {"calibrations": ["full"]}}
        explanations_of(Study.open(bundle.ROOT, settings | off))


def test_the_models_as_written_stand_only_under_the_checks(study):
    checks = ("posterior", "fit", "diagnostics", "model_comparison", "next_measurement")
    assert {p.output.name for p in Plan(study).texts if p.analysis in checks} == {"findings"}


def test_what_was_observed(study):
    assert observations(to_dataset(study.measurements), study.cell_line) == {
        "lactate_uptake": "lactate fell by 2.4 and 1.7 mM in the two replicates",
        "still_to_rise": "it rose by 30% and 29% on that day",
        "reversal": "it fell to 46% and 47% of its level",
        "threshold": "no reading lies between 1.1 and 5.5 mM",
    }


def test_the_variance_estimates_decide_no_claim(study, even, as_written):
    verdicts = {"measured": even, "with_variance_estimates": with_evidence(even, spc_only=20)}
    table = claims.table(
        posteriors=dict.fromkeys(verdicts, as_written),
        verdicts={data: verdict(own) for data, own in verdicts.items()},
        quantities={},
        outlooks={},
        own_sets=None,
        measurements=to_dataset(study.measurements),
        cell_line=study.cell_line,
    ).set_index("claim")
    row = table.loc[SIGNALLING.statement]
    assert (row.verdict, row.headline) == (OPEN, "Probability of signalling 50%")
    assert row.number.endswith("were measurements: supported.")
    assert "Observed: lactate fell" in table.headline.iloc[0]


@pytest.mark.parametrize(("prior", "told"), [(0.6, True), (0.1, False)])
def test_a_claim_gives_the_priors_probability_if_the_data_add_little(even, prior, told):
    draws = [np.where(np.arange(100) < 100 * share, 0.2, 0.0) for share in (prior, 0.7)]
    stages = {"stage": ["prior", "posterior"]}
    quantities = xr.Dataset({"lactate_uptake": (("stage", "draw"), draws)}, stages)
    found = judge(BY_QUANTITY["lactate_uptake"], Evidence(SETS, verdict(even), quantities, None))
    assert found.headline == (
        "Probability 70% (60% before the data)" if told else "Probability 70%"
    )


@pytest.fixture(scope="module")
def evidence_at(even, as_written):
    """Every draw is the published set, but for the changes. Both mechanisms are needed."""
    both = verdict(with_evidence(even, full=20))

    def evidence(model, **changes):
        posterior = as_written[model]
        values = {n: xr.full_like(posterior[n], v) for n, v in (SETS[model] | changes).items()}
        with pytest.MonkeyPatch.context() as patch:
            patch.setattr(claim_quantities, "DRAWS", claims.FEWEST_DRAWS)
            found = claim_quantities.claim_quantities({model: posterior.assign(values)}, 1)
        return Evidence(SETS, both, found, None)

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

    def given(*values):
        draws = xr.Dataset(
            {claim.quantity: (("stage", "draw"), np.tile(values, (2, 50)))},
            evidence.quantities.coords,
        )
        return judge(claim, evidence._replace(quantities=draws))[0]

    assert [given(inside), given(outside), given(inside, outside)] == [
        SUPPORTED,
        CONTRADICTED,
        OPEN,
    ]


@pytest.mark.parametrize(
    ("including", "without", "expected"),
    [
        (19.5, 63.7, SUPPORTED),
        (19.5, np.nan, SUPPORTED),
        (63.7, 19.5, CONTRADICTED),
        (np.nan, np.nan, OPEN),
    ],
)
def test_synergy_is_judged_within_a_set(even, including, without, expected):
    days = {"day_reaching_y_H": including, "day_without_fluctuation": without}
    variables = {n: ("draw", np.full(100, day)) for n, day in days.items()}
    outlook = xr.Dataset(variables | {"horizon": 3000, "converged": True})
    found = verdict(with_evidence(even, spc_only=-20, selection_only=-20))
    outlook = outlook.expand_dims(calibration=["full"])
    assert judged(BY_QUANTITY["delay"], found, outlook).verdict == expected
