"""The paper's quantitative claims, each tested on the published sets and on our refit."""

import math
from collections.abc import Callable, Iterator, Mapping
from contextlib import suppress
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
import xarray as xr

from mct1evo.display.tables import Datasets
from mct1evo.display.wording import crossing, listed, number
from mct1evo.model.intervals import central_interval
from mct1evo.paper import published

MODELS = ("full", "spc_only", "fec_only")


class NotRun(Exception):
    """This study lacks the result that a claim is about."""


class Runs(NamedTuple):
    """What was computed from one source's parameter sets."""

    fits: Datasets
    simulations: Datasets
    refits: Datasets
    long_run: xr.Dataset | None
    what_ifs: Datasets  # of `full`

    def long_run_of(self, model: str) -> xr.Dataset:
        if self.long_run is None or model not in self.long_run.calibration:
            raise NotRun
        return self.long_run.sel(calibration=model)


# From one source's results to our value in words, and whether it agrees with the paper.
Test = Callable[[Runs], tuple[str, bool]]
Claim = tuple[str, str, str, Test]  # the claim, the paper's value, the tolerance and the test
Placed = tuple[str, Claim]  # with the figure or table that it concerns
R_TOLERANCE = 0.02


def _made(results: Datasets, name: str) -> xr.Dataset:
    assert name in (*published.parameter_sets(), "equilibria", "constant_media"), name
    if name not in results:
        raise NotRun
    return results[name]


def _refitted(own: Runs, name: str, parameter: str) -> xr.DataArray:
    if parameter not in (refits := _made(own.refits, name)):
        raise NotRun  # the config fixes it
    return refits[parameter]


def table(**sources: Mapping[str, Any]) -> pd.DataFrame:
    paper, runs = published.results(), {name: Runs(**own) for name, own in sources.items()}
    groups = (_fits, _crossings, _parameters, _equilibria, _intervals)
    rows = [
        _row(runs, *claim) | {"place": place} for group in groups for place, claim in group(paper)
    ]
    return pd.DataFrame([row for row in rows if row["verdict_published"] or row["verdict_refit"]])


def findings(**sources: Mapping[str, Any]) -> Iterator[str]:
    rows = table(**sources)
    for column, words in {
        "verdict_published": "the paper's own parameters",
        "verdict_refit": "the best fit that we find within its bounds",
    }.items():
        agreeing, tested = (rows[column] == "agrees").sum(), (rows[column] != "").sum()
        yield f"With {words}, {agreeing} of {tested} of the paper's numbers and trends agree."
    yield "An R that differs by being lower is a better fit. Only refits give intervals."


def headline(given: Datasets, refit: Datasets) -> Iterator[str]:
    """Say which printed R the published sets give back, and where our refit does better."""
    gaps = {name: abs(_gap(name, fit)) for name, fit in given.items()}
    if close := [name for name in gaps if gaps[name] <= R_TOLERANCE]:
        most = math.ceil(1000 * max(gaps[name] for name in close)) / 10
        yield (
            f"The paper's parameters give its printed misfit R to within {most:g}% "
            f"for {listed(close)}."
        )
    if far := [name for name in gaps if name not in close]:
        yield f"The printed R of {listed(far)} does not follow from the published parameters."
    if lower := [name for name in gaps if refit[name].R < given[name].R]:
        which = "every model" if len(lower) == len(gaps) > 1 else listed(lower)
        yield f"Our refit finds a lower R for {which}."


def scores(given: Datasets, refit: Datasets) -> Iterator[list[str]]:
    """Yield a header, and for each calibration the printed R beside ours."""
    yield ["Model", "Printed R", "Its parameters", "Difference", "Our refit"]
    for name, fit in given.items():
        gap = f"{_gap(name, fit):+.1%}".replace("-", "−")
        printed, own, best = (number(R, 5) for R in (_printed_R(name), fit.R, refit[name].R))
        yield [name, printed, own, gap, best]


def _printed_R(name: str) -> float:
    return float(published.results()["R"][name])


def _gap(name: str, fit: xr.Dataset) -> float:
    return float(fit.R) / _printed_R(name) - 1


def interval_claim(calibration: str, parameter: str) -> str:
    return f"95% interval of {parameter} in {calibration}"


def _row(runs: Mapping[str, Runs], claim: str, paper: str, tolerance: str, test: Test) -> Any:
    row = {"claim": claim, "paper": paper, "published": "", "refit": "", "tolerance": tolerance}
    for source, own in runs.items():
        row[f"verdict_{source}"] = ""
        with suppress(NotRun):
            row[source], agrees = test(own)
            row[f"verdict_{source}"] = "agrees" if agrees else "differs"
    return row


def _between(lower: float, upper: float, measure: Callable[[Runs], Any]) -> Test:
    def test(own: Runs) -> tuple[str, bool]:
        with np.errstate(all="ignore"):  # a rate may be 0
            value = float(measure(own))
        return number(value, 5) if math.isfinite(value) else "undefined", lower <= value <= upper

    return test


def _near(claim: str, value: float, share: float, measure: Callable[[Runs], Any]) -> Claim:
    test = _between(value * (1 - share), value * (1 + share), measure)
    return claim, number(value, 5), f"{share:.0%}", test


def _orders(claim: str, span: Any, ratio: Callable[[Runs], Any]) -> Claim:
    ends = np.unique(span).tolist()
    test = _between(ends[0] - 0.5, ends[-1] + 0.5, lambda own: np.log10(ratio(own)).round(2))
    return f"{claim}, in orders of magnitude", " to ".join(map(str, ends)), "0.5", test


def _ranking(claim: str, order: tuple[str, ...], measure: Callable[[Runs, str], Any]) -> Claim:
    def test(own: Runs) -> tuple[str, bool]:
        values = {name: np.nan_to_num(float(measure(own, name)), nan=np.inf) for name in MODELS}
        ours = sorted(MODELS, key=lambda name: values[name])
        signs = ["=" if values[a] == values[b] else "<" for a, b in pairwise(ours)]
        words = f"{ours[0]} {signs[0]} {ours[1]} {signs[1]} {ours[2]}"
        return words, words == " < ".join(order)

    return claim, " < ".join(order), "the same order", test


def _holds(claim: str, condition: Callable[[Runs], Any]) -> Claim:
    return claim, "yes", "exactly", lambda own: ("yes", True) if condition(own) else ("no", False)


def _fits(paper: dict[str, Any]) -> Iterator[Placed]:
    def score(name: str) -> Callable[[Runs], Any]:
        return lambda own: _made(own.fits, name).R

    for name, value in paper["R"].items():
        place = "Table S3" if name == "rescue" else "Table S1"
        yield place, _near(f"R of {name}", value, R_TOLERANCE, score(name))
    yield (
        "Table S1",
        _ranking(
            "Models by R, best first",
            tuple(sorted(MODELS, key=paper["R"].get)),
            lambda own, name: score(name)(own),
        ),
    )
    yield (
        "Figure S5",
        _ranking(
            "Models by MCT1 variance on the last day",
            tuple(paper["by_variance"]),
            lambda own, name: _made(own.simulations, name).mct1_variance[0, -1],
        ),
    )


def _crossings(paper: dict[str, Any]) -> Iterator[Placed]:
    def reaches(name: str, first: float, last: float) -> Test:
        def test(own: Runs) -> tuple[str, bool]:
            run = own.long_run_of(name)
            day = float(run.day_reaching_y_H.fillna(math.inf))
            if day == math.inf and float(run.day[-1]) < (first if last == math.inf else last):
                raise NotRun  # the run is too short to tell
            higher = crossing(run, "eta_L 30% higher")
            return f"{crossing(run)} ({higher} with eta_L 30% higher)", first <= day <= last

        return test

    for name, day in paper["day_reaching_y_H"].items():
        yield (
            "Figure S7",
            (
                f"Mean MCT1 reaches y_H in {name}",
                f"day {day}",
                "10%, though the day is ill-conditioned",
                reaches(name, 0.9 * day, 1.1 * day),
            ),
        )
    for name, day in paper["y_H_not_reached_by"].items():
        yield (
            "Figure S7",
            (
                f"Mean MCT1 reaches y_H in {name}",
                f"after day {day}",
                "exactly",
                reaches(name, day, math.inf),
            ),
        )
    yield (
        "Figure S7",
        _ranking(
            "Models by the day they reach y_H",
            tuple(paper["by_speed"]),
            lambda own, name: own.long_run_of(name).day_reaching_y_H,
        ),
    )


def _parameters(paper: dict[str, Any]) -> Iterator[Placed]:
    def value(own: Runs, name: str, calibration: str = "full") -> np.float64:
        return np.float64(_made(own.fits, calibration)[name].item())

    def ratio(above: str, below: str) -> Callable[[Runs], Any]:
        return lambda own: value(own, above) / value(own, below)

    for place, orders in paper["spc_over_fec_rate"].items():
        yield (
            "Table S1",
            _orders(
                f"SPC over FEC rate, lambda_L/beta ({place})", orders, ratio("lambda_L", "beta")
            ),
        )
    boost = paper["fec_boost_by_lactate"]
    yield (
        "Table S1",
        _orders("Top boost of FEC by lactate, 1 + zeta", boost, lambda own: 1 + value(own, "zeta")),
    )
    growth = paper["glucose_over_lactate_growth"]
    yield (
        "Table S1",
        _orders(
            "Growth on glucose over lactate, gamma_G/gamma_L", growth, ratio("gamma_G", "gamma_L")
        ),
    )
    yield (
        "Table S1",
        _near("Hill coefficient m of glucose uptake", paper["m"], 0.1, lambda own: value(own, "m")),
    )
    yield (
        "Table S1",
        _holds("Lactate uptake is cooperative: c > 1", lambda own: value(own, "c") > 1),
    )
    yield (
        "Table S3",
        _near(
            "Threshold G_star in rescue (mM)",
            paper["G_star"],
            0.1,
            lambda own: value(own, "G_star", "rescue"),
        ),
    )
    yield (
        "Table S3",
        _holds(
            "MCT1 falls at least as fast as it rises: lambda_G ≥ lambda_L in rescue",
            lambda own: value(own, "lambda_G", "rescue") >= value(own, "lambda_L", "rescue"),
        ),
    )


def _equilibria(paper: dict[str, Any]) -> Iterator[Placed]:
    def trend(name: str, along: str, sign: int) -> Callable[[Runs], Any]:
        def holds(own: Runs) -> bool:
            values = _made(own.what_ifs, "equilibria")[name]
            steps = sign * values.diff(along).values / float(np.abs(values).max())
            return bool(np.sum(steps > -1e-9) >= 0.95 * max(np.isfinite(steps).sum(), 1))

        return holds

    def loss(own: Runs) -> Any:
        cells = _made(own.what_ifs, "equilibria").cells.values
        return cells[-1, 0] / cells[0, -1]

    def gap(own: Runs) -> Any:
        runs = _made(own.what_ifs, "constant_media").isel(day=-1).sel(solver="exact")
        names = ("cells", "mct1", "mct1_variance")
        return 100 * max(float(abs(runs[n] / runs[f"equilibrium_{n}"] - 1).max()) for n in names)

    for claim, test in {
        "Cell number at equilibrium rises with glucose": trend("cells", "glucose", 1),
        "Mean MCT1 at equilibrium falls with glucose": trend("mct1", "glucose", -1),
        "Mean MCT1 at equilibrium rises with lactate": trend("mct1", "lactate", 1),
        "MCT1 variance at equilibrium falls with glucose": trend("mct1_variance", "glucose", -1),
    }.items():
        _, answer, _, verdict = _holds(claim, test)
        yield "Figure 4", (claim, answer, "on 95% of the map", verdict)
    lost = paper["cells_lost_without_glucose"]
    yield (
        "Figure 4",
        _orders("Cells at equilibrium, on glucose alone over lactate alone", lost, loss),
    )
    claim = "Runs in a constant medium end at their equilibria: largest gap (%)"
    yield "Figure S9", (claim, "0", "5", _between(0, 5, lambda own: round(gap(own), 2)))


def _intervals(paper: dict[str, Any]) -> Iterator[Placed]:
    tables = published.bootstrap_tables()

    def interval(name: str, parameter: str, ends: tuple[float, float]) -> Test:
        def test(own: Runs) -> tuple[str, bool]:
            ours = central_interval(_refitted(own, name, parameter).values)
            return _span(ours), bool(np.abs(np.subtract(ours, ends)).max() <= np.ptp(ends) / 2)

        return test

    def outliers(own: Runs) -> tuple[str, bool]:
        names, is_refit = [], "start" in _made(own.fits, "full").dims
        for name, row in tables["full"].items():
            refits = _refitted(own, "full", name) if is_refit else None
            mean, sd = (
                (row["mean"], row["sd"]) if refits is None else (refits.mean(), refits.std(ddof=1))
            )
            names += [name] * bool(abs(_made(own.fits, "full")[name] - mean) > sd + 1e-9 * mean)
        return listed(names), names == paper["outside_one_sd"]

    claim = "Parameters of full whose optimum is outside the bootstrap mean ± sd"
    yield "Figure S6", (claim, listed(paper["outside_one_sd"]), "the same names", outliers)
    for name, rows in tables.items():
        for parameter, row in rows.items():
            ends = row["lower"], row["upper"]
            claim, tolerance = interval_claim(name, parameter), "each end, by half the width"
            place = "Table S3" if name == "rescue" else "Table S2"
            yield place, (claim, _span(ends), tolerance, interval(name, parameter, ends))


def _span(ends: tuple[float, float]) -> str:
    return f"{number(ends[0], 3)} to {number(ends[1], 3)}"
