"""A few computed sentences on each analysis, for any data."""

from collections.abc import Callable, Iterator
from math import comb

from mct1evo.model.quantities import OBSERVABLES
from mct1evo.report import tables
from mct1evo.report.wording import (
    Results,
    counted,
    crossing,
    listed,
    number,
    point_name,
    with_floor,
    worst_point,
)

FAR_BEYOND_NOISE = 1e-3  # a p-value
BETTER_OPTIMUM = 1e-3  # relative difference in R
WEAK_SEPARATION = 1  # sd


def fit_quality(results: Results) -> Iterator[str]:
    for name, fit in results["refit"]["fits"].items():
        own, worst = results["diagnostics"].sel(calibration=name), worst_point(fit)
        points, free, off = fit.sizes["point"], fit.sizes["parameter"], abs(float(worst.residual))
        parts = [
            f"{name}: R = {number(round(float(fit.R), 4))} for {counted(points, 'point')} "
            f"and {counted(free, 'free parameter')}."
        ]
        if own.p_value < FAR_BEYOND_NOISE:
            parts.append(
                "The misfit is far beyond the stated noise, which would give the true model an R "
                f"near {points / 2:g}."
            )
        elif free >= points:
            parts.append(
                "It is within the noise, but so many parameters could fit almost anything."
            )
        else:
            parts.append("The misfit is compatible with the stated noise.")
        if off >= 1:
            parts.append(
                f"The worst point, {point_name(worst)}, is {off:.1f} sd off and makes up "
                f"{off**2 / 2 / float(fit.R):.0%} of R."
            )
        doubt = ", so a lower one may exist" if own.starts_at_optimum < 3 else ""
        parts.append(
            f"Starts that end at this R: {int(own.starts_at_optimum)} of {int(own.starts)}{doubt}."
        )
        yield " ".join([*parts, f"On a bound: {own.on_bounds.item() or 'no parameter'}."])


def identification(results: Results) -> Iterator[str]:
    for name, rows in tables.identifiability(results).groupby("calibration", sort=False):
        by_verdict = {
            v: list(rows.parameter[rows.verdict == v]) for v in ("both sides", "one side", "flat")
        }
        yield (
            f"The data bound {len(by_verdict['both sides'])} of "
            f"{counted(len(rows), 'parameter')} of {name} "
            f"on both sides ({listed(by_verdict['both sides'])}). Bounded on one side only: "
            f"{listed(by_verdict['one side'])}. Free across the whole search range: "
            f"{listed(by_verdict['flat'])}."
        )
        if (
            "bootstrap_note" in rows
            and (stuck := rows.bootstrap_note.str.startswith("narrow only")).any()
        ):
            yield (
                f"Bootstrap intervals that are narrow only because they sit on a bound: "
                f"{listed(rows.parameter[stuck])}. They are no sign of precision."
            )
        if (floored := results["floored_profiles"].get(name)) is not None:
            fixed = floored.parameter.values[floored.verdict == "both sides"]
            yield f"Bounded on both sides {with_floor(results)}: {listed(fixed)}."
        profiles = results["profiles"][name]
        if profiles.best_R < profiles.fit_R - BETTER_OPTIMUM * (profiles.fit_R + 1):
            yield (
                f"A profile found a better optimum of {name} than the fit did: R = "
                f"{number(profiles.best_R)} against {number(profiles.fit_R)}. Raise fitting.starts."
            )
        else:
            yield f"No profile found a better optimum of {name} than the fit."


def comparison(results: Results) -> Iterator[str]:
    compared = results["model_comparison"]
    floor = with_floor(results).capitalize()
    for noise, opening in zip(compared.noise.values, ("With the stated sd", floor), strict=True):
        own = compared.sel(noise=noise)
        verdict = "a clear lead" if own.clear else "too little to tell the models apart"
        yield (
            f"{opening}, {own.best.item()} has the lowest AIC, by {float(own.lead):.1f}: "
            f"{verdict}. The lowest BIC is that of {own.BIC.idxmin().item()}."
        )
    if compared.points <= 2 * compared.free_parameters.max():
        yield (
            f"With {int(compared.points)} points for up to {int(compared.free_parameters.max())} "
            "parameters, both criteria are only rough guides."
        )


def drivers(results: Results) -> Iterator[str]:
    last = results["sensitivity"].isel(day=-1)
    tops = [
        f"{quantity.meaning} on {indices.idxmax().item()} ({float(indices.max()):.2f})"
        for name, quantity in OBSERVABLES.items()
        if (indices := last.ST.sel(observable=name)).notnull().any()
    ]
    yield (
        f"On day {float(last.day):g}, by the total Sobol index, each observable depends most on "
        f"one parameter: {listed(tops)}. This holds near the optimum, over the ranges in the table."
    )


def advice(results: Results) -> Iterator[str]:
    ranked = results["next_measurement"]
    top, trials = ranked.isel(candidate=0), ranked.sizes["trial"] * ranked.sizes["truth"]
    values = zip(top.calibration.values, top.predicted.values, strict=True)
    yield (
        f"The measurement that would help most is {point_name(top)}. The models predict "
        f"{listed(f'{number(value, 2)} ({name})' for name, value in values)} "
        f"{OBSERVABLES[top.observable.item()].unit.replace('^2', '²')}, on average "
        f"{float(top.separation):.1f} sd apart"
        + (
            ", so that even this one is unlikely to decide."
            if top.separation < WEAK_SEPARATION
            else "."
        )
    )
    sampled = results["refit"]["fits"][top.calibration.values[0]]
    samples = set(zip(sampled.experiment.values, sampled.day.values, strict=True))
    known = [
        key in samples for key in zip(ranked.experiment.values, ranked.day.values, strict=True)
    ]
    if any(known) and not known[0]:
        near = ranked.isel(candidate=known.index(True))
        yield (
            f"On a day that is sampled already, the best is {point_name(near)}, "
            f"at {float(near.separation):.1f} sd."
        )
    without, including = (ranked.picked == ranked.truth).values.swapaxes(0, 1)
    gained, lost = int((including & ~without).sum()), int((without & ~including).sum())
    # A sign test on the trials that the measurement changed.
    chance = sum(comb(gained + lost, k) for k in range(lost + 1)) / 2 ** (gained + lost)
    outcome = "so it helps" if chance < 0.05 else "which does not show that it helps"
    yield (
        f"Of {trials} simulated experiments, AIC picked the model that had generated the data in "
        f"{including.sum()} with that measurement and in {without.sum()} without it, {outcome}."
    )


def long_run(results: Results) -> Iterator[str]:
    for source, own in tables.sources(results):
        if (runs := own.get("long_term")) is not None:
            days = [
                f"{name}, {crossing(runs.sel(calibration=name))}"
                for name in runs.calibration.values
            ]
            opening = "With the published parameters" if source == "published" else "With our refit"
            yield f"{opening}, mean MCT1 reaches y_H as follows: {'; '.join(days)}."
    yield (
        "These are extrapolations. Unless the data fix y_H and the rates, fits that are equally "
        "good can give very different days."
    )


def uncertainty(results: Results) -> Iterator[str]:
    for name in results["bootstrap"]:
        spans = {}
        for kind, ensemble in results["refit"]["ensembles"][name].items():
            last = ensemble.mct1.isel(experiment=0, day=-1)
            spans[kind] = f"{number(last.min(), 3)} to {number(last.max(), 3)}"
        yield (
            f"{name}: mean MCT1 on day {float(last.day):g} spans {spans['refits']} over the "
            f"refits as they are, and {spans['independent']} when each parameter is drawn on its "
            "own, without its correlations."
        )


def search_speed(results: Results) -> Iterator[str]:
    for name, rows in tables.optimisers(results).groupby("calibration", sort=False):
        ends = [
            f"{row.optimiser} reached R = {number(row.R)} "
            f"in {row.evaluations:,.0f} solves and {row.seconds:.1f} s"
            for row in rows.itertuples()
        ]
        yield f"{name}: {'; '.join(ends)}."


def findings(results: Results) -> dict[str, list[str]]:
    """The sentences under each question that this study has a result for."""
    sections: list[tuple[str, object, Callable[[Results], Iterator[str]]]] = [
        ("Is the fit good, and is it the optimum?", results.get("diagnostics"), fit_quality),
        ("Can the mechanisms be told apart?", results.get("model_comparison"), comparison),
        ("Which parameters do the data fix?", results["profiles"], identification),
        ("How wide are the ensembles?", results["bootstrap"], uncertainty),
        ("What drives the outcome?", results.get("sensitivity"), drivers),
        ("What happens in the long term?", results["refit"].get("long_term"), long_run),
        ("How do the optimisers compare?", results["optimisers"], search_speed),
    ]
    return {question: list(answer(results)) for question, result, answer in sections if result}
