"""Variants in both solvers and the export, against equations that are written out here."""

import math
from itertools import pairwise

import independent
import numpy as np
import pytest
from cultures import DAYS, SETS, START
from exports import integrate
from scipy.integrate import solve_ivp

import mct1evo
from mct1evo.exporting.sbml import Model
from mct1evo.model.errors import InputError
from mct1evo.model.experiments import ParameterSet
from mct1evo.solvers import cache, native
from mct1evo.solvers.exact.solver import ExactSolver
from mct1evo.solvers.exact.system import system_of
from mct1evo.solvers.grid.solver import GridSolver
from mct1evo.study.plan import Plan
from mct1evo.study.study import Study

OWN = {"k": 0.8, "delta": 0.6, "pull": 0.2}
VALUES = SETS["full"] | OWN
DECLARED = {"k": {}, "delta": {"unit": "1/day"}, "pull": {"mechanism": "signalling"}}
# Every rate is replaced, and all six states and the time act.
EVERYTHING = {
    "states": {"s0": {"start": "k / 8", "change": "k * (1 - U_G - s0)", "fresh": "0.05"}}
    | {f"s{n}": {"change": f"{n + 1} * (s{n - 1} - s{n})"} for n in range(1, 6)},
    "rates": {
        "growth": "growth * (1 - exp(-3 * t)) + 0.1 * x",
        "death": "death + delta * s5^1.5 * (1 + x^2 / 4)",
        "signalling": "signalling + pull * (0.5 - x) * hill(lactate, 4, 2)",
        "fluctuation": "fluctuation + 0.01 * sqrt(x_variance) * min(t, 2)",
        "glucose_use": "glucose_use * (1 + x_mean)",
        "lactate_made": "1.5 * glucose_use",
        "lactate_used": "2e-8 * lactate * log(2 + glucose)",
    },
}


def written_out(state, t, p):
    log_cells, glucose, lactate, mu, s, *z = state
    cells = math.exp(log_cells)
    u_g = independent.hill(glucose, p["alpha_G"], p["m"])
    u_l = independent.hill(lactate, p["alpha_L"], p["c"])
    a, b = (rate * (1 - math.exp(-3 * t)) for rate in (p["gamma_G"] * u_g, p["gamma_L"] * u_l))
    dying, pull = p["delta"] * max(z[5], 0) ** 1.5, p["pull"] * lactate**2 / (16 + lactate**2)
    f0, f1, f2 = a - p["d"] * cells - dying, 2 * b + 0.1, -a - b - dying / 4
    spreading = p["beta"] * (1 + p["zeta"] * u_l) + 0.01 * math.sqrt(s) * min(t, 2)
    use = p["kappa_G"] * u_g * (1 + mu)
    return [
        f0 + f1 * mu + f2 * (mu**2 + s),
        -use * cells,
        (1.5 * use - 2e-8 * lactate * math.log(2 + glucose)) * cells,
        s * (f1 + 2 * f2 * mu) + p["lambda_L"] * u_l + pull * (0.5 - mu),
        2 * f2 * s**2 - 2 * pull * s + 2 * spreading,
        p["k"] * (1 - u_g - z[0]),
        *((n + 1) * (z[n - 1] - z[n]) for n in range(1, 6)),
    ]


def reference(refed):
    """On day 2.5, a `refed` culture gets a new medium, and a drug that halves k."""
    p, width = dict(VALUES), VALUES["y_H"] - VALUES["y_L"]
    state = [math.log(1.5e6), 5.52, 1.67, (15565 - p["y_L"]) / width, 8e6 / width**2, 0.1, *[0] * 5]
    found, stops = [], [0, 1, 2, 2.5, 3, 4, 5]
    for span in pairwise(stops):
        run = solve_ivp(
            lambda t, y: written_out(y, t, p), span, state, "LSODA", rtol=1e-11, atol=1e-14
        )
        state = run.y[:, -1].copy()
        if span[1] in DAYS:
            found.append(
                [math.exp(state[0]), *state[1:3], p["y_L"] + width * state[3], width**2 * state[4]]
            )
        elif refed:
            state[[1, 2, 5]], p["k"] = (9, 1, 0.05), p["k"] / 2
    return np.array(found)


def settings_of(variant, **more):
    return {"parameters": DECLARED, "variants": {"mine": variant}} | more


def run_of(variant, values=VALUES, **protocol):
    declared = Study.open(".", settings_of(variant)).config.variant("mine")
    return ParameterSet(values, declared).run({"initial": START} | protocol)


def solve(solver, *arguments, days=DAYS, **protocol):
    row, experiment = run_of(*arguments, **protocol)
    return solver.solve(row[None], experiment, days)[0]


REFED = {
    "medium_changes": [{"day": 2.5, "glucose": 9, "lactate": 1}],
    "events": [{"day": 2.5, "scale": {"k": 0.5}}],
}


@pytest.mark.parametrize("protocol", [{}, REFED])
def test_the_exact_solver_follows_the_equations_as_written_out(protocol):
    ours = solve(ExactSolver(), EVERYTHING, **protocol)
    assert independent.worst_error(ours, reference(bool(protocol))) < 1e-6


def test_a_marker_that_is_silenced_for_years_can_still_be_solved():
    """Without selection, mean and sd both fall as exp(−pull t)."""
    silencing = {"rates": {"signalling": "-pull * x", "growth": "0", "fluctuation": "0"}}
    values = VALUES | {"pull": 0.6}
    mean, variance = solve(ExactSolver(), silencing, values, days=[0, 10, 3000])[:, 3:5].T
    above = mean - values["y_L"]
    assert above / above[0] == pytest.approx([1, math.exp(-6), 0], rel=1e-6, abs=1e-10)
    assert variance / variance[0] == pytest.approx([1, math.exp(-12), 0], rel=1e-6, abs=1e-40)


def test_the_grid_converges_to_them():
    grids = (GridSolver(x_min=-1, x_max=2, dx=dx, dt=dx / 20) for dx in (0.008, 0.004))
    coarse, fine = (
        independent.worst_error(solve(grid, EVERYTHING, **REFED), reference(True)) for grid in grids
    )
    assert fine < 0.03
    assert coarse / fine == pytest.approx(2, abs=0.3)


def test_the_sbml_model_follows_them():
    row, experiment = run_of(EVERYTHING)
    model = Model(dict(zip(experiment.model.names, row, strict=True)), {"only": experiment})
    np.testing.assert_allclose(integrate(model.document, DAYS), reference(False), 2e-5, 1e-5)


def test_the_grid_takes_a_shape_that_does_not_stay_gaussian():
    """Without transport, each point grows by its own rate."""
    rates = {"growth": "exp(-x^2) * hill(x, 0.2, 2)", "death": 0, "signalling": 0, "fluctuation": 0}
    width, y = VALUES["y_H"] - VALUES["y_L"], np.linspace(0, 4e4, 4001)
    x = ((y - VALUES["y_L"]) / width).clip(0)
    weights = np.exp(-((y - 15565) ** 2) / 16e6)
    grown = weights * np.exp(5 * np.exp(-(x**2)) * x**2 / (0.04 + x**2))
    ours = solve(GridSolver(x_min=-1, x_max=2, dx=0.005, dt=1e-3), {"rates": rates})[-1]
    expected = 1.5e6 * grown.sum() / weights.sum(), np.average(y, weights=grown)
    assert ours[[0, 3]] == pytest.approx(expected, rel=2e-3)


def test_glucose_that_rises_crosses_the_threshold_too():
    """From 5.52 mM at 1 mM a day. Lactate is used, and so drives the marker, only below G*."""
    rates = {"growth": 0, "death": 0, "glucose_use": "-1 / cells", "lactate_made": 0}
    rates |= {"lactate_used": 0}
    p = VALUES | {"G_star": 8.02}
    run = solve(ExactSolver(), {"rates": rates}, p)
    speed = p["lambda_L"] * independent.hill(1.67, p["alpha_L"], p["c"]) * (p["y_H"] - p["y_L"])
    assert run[:, 1] == pytest.approx(5.52 + DAYS)
    assert run[:, 3] == pytest.approx(15565 + speed * DAYS.clip(0, 2.5))


@pytest.mark.parametrize("solver", [ExactSolver(), GridSolver(dx=0.01, dt=2e-4)])
def test_a_medium_that_runs_out_owes_nothing(solver):
    rates = {"glucose_use": "9 / cells", "lactate_made": 0, "lactate_used": "1 / cells"}
    feed = [{"day": 3, "add": {"glucose": 12, "lactate": 2}}]
    run = solve(solver, {"rates": rates}, events=feed)
    assert pytest.approx(np.array([[0, 0, 0, 3, 0], [0.67, 0, 0, 1, 0]]), abs=1e-3) == run[:, 1:3].T


def test_a_formula_without_a_value_fails_its_row_alone():
    row, experiment = run_of({"rates": {"death": "sqrt(k - 0.5) * log(k)^2 * delta"}})
    rows = np.tile(row, (3, 1))
    rows[1, experiment.model.names.index("k")] = 0.4
    failed = np.isnan(ExactSolver().attempt(rows, experiment, DAYS)).all(axis=(1, 2))
    assert failed.tolist() == [False, True, False]


def test_a_variant_is_compiled_once_for_all_processes(tmp_path, monkeypatch):
    model, kept = run_of({"rates": {"death": "delta"}})[1].model, []
    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path))
    monkeypatch.setattr(native.disk, "keep", lambda *a, keep=cache.keep: kept.append(keep(*a)))
    for _ in range(2):
        system_of.__wrapped__(model)
    assert len(kept) == len(list(tmp_path.glob("*/*"))) == 1


def with_variant(variant, free):
    own = {
        "variant": "mine",
        "experiments": ["deprivation"],
        "fixed": SETS["fec_only"],
        "free": free,
    }
    bounds = dict.fromkeys(DECLARED, (0.01, 2))
    return settings_of(variant, bounds=bounds, calibrations={"own": own})


@pytest.mark.parametrize(
    ("variant", "free", "mechanisms"),
    [
        ({"rates": {"death": "delta"}}, ["delta"], ["fluctuation"]),
        ({"rates": {"signalling": "-pull * x"}}, ["pull"], ["signalling", "fluctuation"]),
        ({"rates": {"signalling": "-pull * x", "fluctuation": "0 * k"}}, ["k"], []),
        (
            {"states": {"s": {"change": "pull - k * s"}}, "rates": {"signalling": "s"}},
            ["k"],
            ["fluctuation"],
        ),
        (
            {"states": {"s": {"change": "k - s"}}, "rates": {"signalling": "s"}},
            ["k"],
            ["signalling", "fluctuation"],
        ),
    ],
)
def test_a_mechanism_is_on_if_its_rate_can_be_other_than_zero(variant, free, mechanisms):
    assert Study.open(".", with_variant(variant, free)).problem("own").mechanisms == mechanisms


@pytest.mark.parametrize(
    ("free", "message"),
    [(["pull"], "no value for the required delta"), (["delta", "k"], "k would change nothing")],
)
def test_a_calibration_gives_the_parameters_of_its_variant_and_no_others(free, message):
    with pytest.raises(InputError, match=f"calibrations.own.*{message}"):
        Study.open(".", with_variant({"rates": {"death": "delta + pull"}}, free))


def test_a_fit_knows_its_variant_and_a_set_is_not_run_without_it():
    settings = with_variant({"rates": {"death": "death + delta * (1 - U_G)"}}, ["delta"])
    fit = mct1evo.fit("own", settings=settings)
    assert fit.delta.units == "1/day"
    last = mct1evo.simulate(fit).cells.sel(day=4)
    assert last == pytest.approx(fit.predicted[(fit.day == 4) & (fit.observable == "cells")].item())
    with pytest.raises(InputError, match="say which, with --variant"):
        mct1evo.simulate(SETS["full"] | {"delta": 1}, settings=settings)


def test_the_shipped_delay_is_the_papers_model_once_it_is_short():
    slow, quick = (
        mct1evo.simulate(SETS["full"] | {"response_rate": rate}, variant="delayed_response").mct1
        for rate in (0.5, 1e5)
    )
    assert quick.values == pytest.approx(mct1evo.simulate("full").mct1.values, rel=1e-5)
    assert (slow < quick)[1:].all()


def test_a_calibration_on_the_grid_is_left_out_of_what_needs_the_exact_solver():
    settings = with_variant({"rates": {"death": "delta * x^4"}}, ["delta"])
    settings["calibrations"]["own"]["solver"] = "grid"
    plan = Plan(Study.open(".", settings | {"models": ["full", "own"]}))
    assert "own is fitted on the grid" in " ".join(plan.left_out)
    assert "results/simulations/refit/own.nc" in plan.results()
    assert not [path for path in plan.results() if "posterior/own" in path]
    assert plan.scope.simulator("own")["name"] == "grid"
