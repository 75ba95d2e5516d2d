"""The paper's quantitative claims, each tested on the published sets and on our refit."""

import math
from collections.abc import Callable, Iterator
from contextlib import suppress
from itertools import pairwise
from typing import Any

import numpy as np

from mct1evo import published
from mct1evo.model.intervals import central_interval
from mct1evo.report.wording import Results, crossing, listed, number

Row = dict[str, str]
# From one source's results to our value in words, and whether it agrees with the paper.
Test = Callable[[Results], tuple[str, bool]]
Claim = tuple[str, str, str, Test]  # the claim, the paper's value, the tolerance and the test

MODELS = ("full", "spc_only", "fec_only")


def claims(results: Results) -> list[Row]:
    paper = published.results()
    results = results | {"refit": results["refit"] | {"bootstrap": results["bootstrap"]}}
    groups = (_fits, _long_term, _parameters, _equilibria, _intervals)
    rows = [_row(results, *claim) for group in groups for claim in group(paper)]
    return [row for row in rows if row["verdict_published"] or row["verdict_refit"]]


def _row(results: Results, claim: str, paper: str, tolerance: str, test: Test) -> Row:
    row = {"claim": claim, "paper": paper, "published": "", "refit": "", "tolerance": tolerance}
    for source in ("published", "refit"):
        row[f"verdict_{source}"] = ""
        with suppress(KeyError):  # this study has no such result
            row[source], agrees = test(results[source])
            row[f"verdict_{source}"] = "agrees" if agrees else "differs"
    return row


def _between(lower: float, upper: float, measure: Callable[[Results], Any]) -> Test:
    def test(own: Results) -> tuple[str, bool]:
        with np.errstate(all="ignore"):  # a rate may be 0
            value = float(measure(own))
        return number(value, 5) if math.isfinite(value) else "undefined", lower <= value <= upper

    return test


def _near(claim: str, value: float, share: float, measure: Callable[[Results], Any]) -> Claim:
    test = _between(value * (1 - share), value * (1 + share), measure)
    return claim, number(value, 5), f"{share:.0%}", test


def _orders(claim: str, span: Any, ratio: Callable[[Results], Any]) -> Claim:
    ends = np.unique(span).tolist()
    test = _between(ends[0] - 0.5, ends[-1] + 0.5, lambda own: np.log10(ratio(own)).round(2))
    return f"{claim}, in orders of magnitude", " to ".join(map(str, ends)), "0.5", test


def _ranking(claim: str, order: tuple[str, ...], measure: Callable[[Results, str], Any]) -> Claim:
    def test(own: Results) -> tuple[str, bool]:
        values = {name: np.nan_to_num(float(measure(own, name)), nan=np.inf) for name in MODELS}
        ours = sorted(MODELS, key=lambda name: values[name])
        signs = ["=" if values[a] == values[b] else "<" for a, b in pairwise(ours)]
        words = f"{ours[0]} {signs[0]} {ours[1]} {signs[1]} {ours[2]}"
        return words, words == " < ".join(order)

    return claim, " < ".join(order), "the same order", test


def _holds(claim: str, condition: Callable[[Results], Any]) -> Claim:
    return claim, "yes", "exactly", lambda own: ("yes", True) if condition(own) else ("no", False)


def _fits(paper: dict[str, Any]) -> Iterator[Claim]:
    def score(name: str) -> Callable[[Results], Any]:
        return lambda own: own["fits"][name].R

    for name, value in paper["R"].items():
        yield _near(f"R of {name}", value, 0.02, score(name))
    yield _ranking(
        "Models by R, best first",
        tuple(sorted(MODELS, key=paper["R"].get)),
        lambda own, name: score(name)(own),
    )
    yield _ranking(
        "Models by MCT1 variance on the last day",
        tuple(paper["by_variance"]),
        lambda own, name: own["simulations"][name].mct1_variance[0, -1],
    )


def _long_term(paper: dict[str, Any]) -> Iterator[Claim]:
    def reaches(name: str, first: float, last: float) -> Test:
        def test(own: Results) -> tuple[str, bool]:
            run = own["long_term"].sel(calibration=name)
            day = float(run.day_reaching_y_H.fillna(math.inf))
            if day == math.inf and float(run.day[-1]) < (first if last == math.inf else last):
                raise KeyError(name)  # the run is too short to tell
            return crossing(run), first <= day <= last

        return test

    for name, day in paper["day_reaching_y_H"].items():
        yield (
            f"Mean MCT1 reaches y_H in {name}",
            f"day {day}",
            "10%",
            reaches(name, 0.9 * day, 1.1 * day),
        )
    for name, day in paper["y_H_not_reached_by"].items():
        yield (
            f"Mean MCT1 reaches y_H in {name}",
            f"after day {day}",
            "exactly",
            reaches(name, day, math.inf),
        )
    yield _ranking(
        "Models by the day they reach y_H",
        tuple(paper["by_speed"]),
        lambda own, name: own["long_term"].day_reaching_y_H.sel(calibration=name),
    )


def _parameters(paper: dict[str, Any]) -> Iterator[Claim]:
    def value(own: Results, name: str, calibration: str = "full") -> np.float64:
        return np.float64(own["fits"][calibration][name].item())

    def ratio(above: str, below: str) -> Callable[[Results], Any]:
        return lambda own: value(own, above) / value(own, below)

    for place, orders in paper["spc_over_fec_rate"].items():
        yield _orders(
            f"SPC over FEC rate, lambda_L/beta ({place})", orders, ratio("lambda_L", "beta")
        )
    boost = paper["fec_boost_by_lactate"]
    yield _orders(
        "Top boost of FEC by lactate, 1 + zeta", boost, lambda own: 1 + value(own, "zeta")
    )
    growth = paper["glucose_over_lactate_growth"]
    yield _orders(
        "Growth on glucose over lactate, gamma_G/gamma_L", growth, ratio("gamma_G", "gamma_L")
    )
    yield _near(
        "Hill coefficient m of glucose uptake", paper["m"], 0.1, lambda own: value(own, "m")
    )
    yield _holds("Lactate uptake is cooperative: c > 1", lambda own: value(own, "c") > 1)
    yield _near(
        "Threshold G_star in rescue (mM)",
        paper["G_star"],
        0.1,
        lambda own: value(own, "G_star", "rescue"),
    )
    yield _holds(
        "MCT1 falls at least as fast as it rises: lambda_G ≥ lambda_L in rescue",
        lambda own: value(own, "lambda_G", "rescue") >= value(own, "lambda_L", "rescue"),
    )


def _of_full(scenario: Any) -> Any:
    """Scenarios are run for the main model, and the paper's are of `full`."""
    return {scenario.calibration: scenario}["full"]


def _equilibria(paper: dict[str, Any]) -> Iterator[Claim]:
    def trend(name: str, along: str, sign: int) -> Callable[[Results], Any]:
        def holds(own: Results) -> bool:
            values = _of_full(own["equilibria"])[name]
            steps = sign * values.diff(along).values / float(np.abs(values).max())
            return bool(np.sum(steps > -1e-9) >= 0.95 * max(np.isfinite(steps).sum(), 1))

        return holds

    def loss(own: Results) -> Any:
        cells = _of_full(own["equilibria"]).cells.values
        return cells[-1, 0] / cells[0, -1]

    def gap(own: Results) -> Any:
        runs = _of_full(own["constant_media"]).isel(day=-1).sel(solver="exact")
        names = ("cells", "mct1", "mct1_variance")
        return 100 * max(float(abs(runs[n] / runs[f"equilibrium_{n}"] - 1).max()) for n in names)

    for claim, test in {
        "Cell number at equilibrium rises with glucose": trend("cells", "glucose", 1),
        "Mean MCT1 at equilibrium falls with glucose": trend("mct1", "glucose", -1),
        "Mean MCT1 at equilibrium rises with lactate": trend("mct1", "lactate", 1),
        "MCT1 variance at equilibrium falls with glucose": trend("mct1_variance", "glucose", -1),
    }.items():
        _, answer, _, verdict = _holds(claim, test)
        yield claim, answer, "on 95% of the map", verdict
    lost = paper["cells_lost_without_glucose"]
    yield _orders("Cells at equilibrium, on glucose alone over lactate alone", lost, loss)
    claim = "Runs in a constant medium end at their equilibria: largest gap (%)"
    yield claim, "0", "5", _between(0, 5, lambda own: round(gap(own), 2))


def _intervals(paper: dict[str, Any]) -> Iterator[Claim]:
    tables = published.bootstrap_tables()

    def interval(name: str, parameter: str, ends: tuple[float, float]) -> Test:
        def test(own: Results) -> tuple[str, bool]:
            ours = central_interval(own["bootstrap"][name][parameter].values)
            return _span(ours), bool(np.abs(np.subtract(ours, ends)).max() <= np.ptp(ends) / 2)

        return test

    def outliers(own: Results) -> tuple[str, bool]:
        names = []
        for name, row in tables["full"].items():
            refits = own["bootstrap"]["full"][name] if "bootstrap" in own else None
            mean, sd = (
                (row["mean"], row["sd"]) if refits is None else (refits.mean(), refits.std(ddof=1))
            )
            names += [name] * bool(abs(own["fits"]["full"][name] - mean) > sd + 1e-9 * mean)
        return listed(names), names == paper["outside_one_sd"]

    claim = "Parameters of full whose optimum is outside the bootstrap mean ± sd"
    yield claim, listed(paper["outside_one_sd"]), "the same names", outliers
    for name, table in tables.items():
        for parameter, row in table.items():
            ends = row["lower"], row["upper"]
            claim, tolerance = (
                f"95% interval of {parameter} in {name}",
                "each end, by half the width",
            )
            yield claim, _span(ends), tolerance, interval(name, parameter, ends)


def _span(ends: tuple[float, float]) -> str:
    return f"{number(ends[0], 3)} to {number(ends[1], 3)}"
