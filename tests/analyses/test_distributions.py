"""The ridges, and the sentence on how their shape changes."""

import re

import numpy as np
import pytest
from scipy import stats
from tubes import course, mixed, peak, sample

from mct1evo.analyses.distributions import compute, figure, summary
from mct1evo.analyses.populations.compute import populations
from mct1evo.analyses.populations.figure import shares_and_levels
from mct1evo.inference.verdict import verdict
from mct1evo.model.labels import text
from mct1evo.model.problem import Problem
from mct1evo.solvers.choice import make_solver

NAMES, LABELS = ["full", "spc_only"], ["both mechanisms", "signalling alone"]


def judged(withheld=""):
    found = verdict({}, "made up").drop_dims("explanation").assign_coords(explanation=NAMES)
    return found.assign(label=text("explanation", LABELS, ""), best="full", withheld=withheld)


def drawn(study, full_fit, cv, names=("full",), shift=0):
    """Return Gaussian events, and the result with a model that starts `shift` sd below them."""
    start = study.experiment("deprivation")
    mean = start["initial"]["mct1"]
    start |= {"initial": start["initial"] | {"mct1_variance": (cv * mean) ** 2}}
    fit = full_fit.assign_attrs(problem=Problem({}, {}, {"culture": start}).to_json())
    values = np.random.default_rng(0).normal(mean, cv * mean, 100_000) + shift * cv * mean
    models = [(name, fit, ["culture"]) for name in names]
    result = compute.with_models(compute.measured([sample(values)]), make_solver("exact"), models)
    return values, result


@pytest.mark.parametrize(("cv", "scale"), [(0.25, "log"), (0.7, "asinh")])
def test_an_area_on_the_page_is_a_share_of_the_cells(study, full_fit, cv, scale):
    values, result = drawn(study, full_fit, cv)
    (ax,) = figure.ridges(result, judged(), ["culture"]).axes
    assert ax.get_xscale() == scale
    on_page = ax.xaxis.get_transform().transform
    heights, edges, _ = ax.patches[0].get_data()
    areas = np.cumsum(heights * np.diff(on_page(edges)))
    shares = np.cumsum(np.histogram(values, edges)[0]) / len(values)
    unit = areas[-1] / shares[-1]
    assert areas / unit == pytest.approx(shares, abs=0.003)
    levels, curve = ax.lines[0].get_data()
    under = np.cumsum(np.nan_to_num(curve) * np.gradient(on_page(np.asarray(levels)))) / unit
    assert under == pytest.approx(stats.norm.cdf(levels, values.mean(), values.std()), abs=0.015)


@pytest.mark.parametrize("withheld", ["", "two peaks"])
def test_no_explanation_stands_out_if_the_verdict_is_withheld(study, full_fit, withheld):
    (ax,) = figure.ridges(
        drawn(study, full_fit, 0.25, NAMES)[1], judged(withheld), ["culture"]
    ).axes
    first = LABELS[0] if withheld else f"{LABELS[0]} (likeliest)"
    assert [line.get_label() for line in ax.lines] == [first, LABELS[1]]
    assert len({line.get_linewidth() for line in ax.lines}) == (1 if withheld else 2)


@pytest.mark.parametrize(("shift", "opening"), [(0, "The density"), (1, "The shape is missed")])
def test_the_area_that_a_model_shares_with_the_cells(study, full_fit, shift, opening):
    _, result = drawn(study, full_fit, 0.1, shift=shift)
    (sentence,) = summary.closeness(result, judged())
    assert sentence.startswith(opening)
    share = int(re.search(r"(\d+)%", sentence)[1]) / 100
    assert share == pytest.approx(2 * stats.norm.cdf(-shift / 2), abs=0.015)
    assert not list(summary.closeness(result, judged("two peaks")))


def test_a_pile_of_zeros_is_drawn():
    result = compute.measured([sample(np.r_[np.zeros(300), peak(np.random.default_rng(0), 700)])])
    heights = result.log_histogram[0].values
    assert heights[0] / heights.sum() == pytest.approx(0.3, abs=0.01)


@pytest.mark.parametrize(
    ("make", "parts"),
    [
        (lambda rng, day: peak(rng, 4000), ["stays in place", "keeps its width"]),
        (lambda rng, day: peak(rng, 4000, 4 - day), ["moves down", "keeps its width"]),
        (lambda rng, day: peak(rng, 4000, 4, 0.2 + 0.1 * day), ["stays in place", "widens"]),
        (lambda rng, day: mixed(rng, 4000, 0.2 + 0.4 * day), ["between two peaks", "stays near"]),
        (lambda rng, day: mixed(rng, 4000, 0.2, high=4 + day), ["keep their", "high one moves"]),
    ],
)
def test_the_sentence_on_the_shape(make, parts):
    rng = np.random.default_rng(0)
    samples = course(lambda day: make(rng, day), days=[0, 1])
    (sentence,) = summary.shapes(compute.measured(samples), populations(samples))
    assert all(part in sentence for part in parts), sentence


@pytest.mark.parametrize("values", [np.zeros(50), np.full(50, 7.0), np.linspace(-9, 9, 50)])
def test_tubes_without_a_shape_are_still_drawn_and_told(values):
    samples = course(lambda _: values, days=[0, 1], replicates=[1])
    result = compute.with_models(compute.measured(samples), make_solver("exact"), [])
    (ax,) = figure.ridges(result, judged(), ["culture"]).axes
    assert np.isfinite(ax.patches[0].get_data().values).all()
    assert len(shares_and_levels(populations(samples)).axes) == 2
    assert "stays in place" in next(summary.shapes(result, populations(samples)))
