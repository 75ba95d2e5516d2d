"""The best candidate, its chance of success, and the forecasts, in words and tables."""

import json
from collections.abc import Iterator
from statistics import NormalDist
from typing import Any

import numpy as np
import pandas as pd
import xarray as xr

from mct1evo.analyses.designs import instructions
from mct1evo.display.data_sets import DATA_TITLES, MEASURED
from mct1evo.display.evidence import labels_in
from mct1evo.display.tables import Datasets, flat
from mct1evo.display.wording import listed, number
from mct1evo.model.quantities import OBSERVABLES

LIKELY = 0.8  # the least chance with which an experiment may be said to settle the question
LEAST_GAIN = 0.02  # and its least lead over today's best guess
FEW_DRAWS = 5
DRUG_HANDICAP = 0.03  # a drug must gain this much, for it may do more than we think


def overall(result: xr.Dataset, share: str = "picked") -> xr.DataArray:
    """By design, with each true model as likely as the evidence so far makes it."""
    return result[share].weighted(_weights(result)).mean("true_model")


def _weights(result: xr.Dataset) -> xr.DataArray:
    logs = result.log_probability.sel(calibration=result.true_model).values
    return xr.DataArray(np.exp(logs), dims="true_model")


def chances(designs: Datasets) -> pd.DataFrame:
    columns = ["design", "true_model", "picked", "decisive", "misled", "effective_draws"]
    tables = {
        data: flat(result[columns[2:]], columns).assign(
            outcomes="simulated", posteriors=_state(result)
        )
        for data, result in designs.items()
    }
    return pd.concat(tables, names=["data"]).reset_index("data")


def _state(result: xr.Dataset) -> str:
    return "converged" if result.converged else "not converged"


def advice(result: xr.Dataset, verdict: xr.Dataset) -> Iterator[str]:
    if verdict.objection.item():  # what has raised it gives the advice
        return
    if result.attrs["poor_fit"]:
        yield f"No experiment is advised until the fit is mended: {result.attrs['poor_fit']}."
    elif not result.converged:
        yield "No experiment is advised until the sampling has converged."
    elif result.sizes["true_model"] == 1:
        yield (
            f"The data leave no explanation but {labels_in(result)[result.true_model.item()]}. A "
            "forecast can put it to a test, and a sorted band could show fluctuation that a time "
            "course cannot."
        )
    else:
        yield from _advised(result)


def _advised(result: xr.Dataset) -> Iterator[str]:
    best, protocol = _best(result)
    chances, repeat = overall(result).to_series(), _plain_repeat(result)
    if best == repeat:
        new = _never_measured(result, protocol)
        more = f", and this time measure {listed(new)}" if new else ""
        yield f"Repeat {protocol['based_on']}{more}."
        yield "No other candidate does better by more than the simulation's error."
    else:
        yield f"Run the candidate {best}."
    today, beside = float(np.exp(result.log_probability.max())), ""
    if repeat not in (None, best):
        new = _never_measured(result, _protocols(result)[repeat])
        beside = f", against {_share(chances[repeat])} of plain repeats"
        beside += f" that add {listed(new)}" if new else ""
    yield (
        f"In simulation, the true explanation is then the likeliest in {_share(chances[best])} of "
        f"experiments{beside}; today's best guess is right in "
        f"{_share(today)}."
    )
    if repeat is None:
        yield "The candidates hold no plain repeat, which might do as well."
    if chances[best] < max(LIKELY, today + LEAST_GAIN):
        yield "So it may well not settle the question."
    if (worst := result.picked.sel(design=best)).min() < 0.5:
        hidden = labels_in(result)[worst.idxmin().item()]
        yield f"If the truth is {hidden}, it is found in {_share(worst.min().item())}."
    yield from instructions.warnings(protocol)
    if protocol.get("drug"):
        yield "That allows for a drug that is much weaker than meant, but for no side effect."
        plain = [name for name, own in _protocols(result).items() if not own.get("drug")]
        if plain and (runner_up := chances[plain].idxmax()) != repeat:
            yield f"Without a drug the best is {runner_up}, at {_share(chances[runner_up])}."


def _is_advised(result: xr.Dataset) -> bool:
    return bool(result.converged) and not result.attrs["poor_fit"] and len(result.true_model) > 1


def _protocols(result: xr.Dataset) -> dict[str, Any]:
    return json.loads(result.attrs["protocols"])


def _never_measured(result: xr.Dataset, protocol: dict[str, Any]) -> list[str]:
    known = result.attrs["learned"].split()
    return [f"the {OBSERVABLES[name].meaning}" for name in protocol["measure"] if name not in known]


def _plain_repeat(result: xr.Dataset) -> Any:
    """Return the best candidate that changes nothing in its experiment, or None."""
    repeats = [name for name, own in _protocols(result).items() if own["experiment"] == own["base"]]
    return overall(result).to_series()[repeats].idxmax() if repeats else None


def standard_error(result: xr.Dataset) -> xr.DataArray:
    """Return that of `overall`, by design: the trials are finite, and so are the draws they use."""
    weights = _weights(result) / _weights(result).sum()
    per_trial = (weights**2 * result.picked * (1 - result.picked)).sum("true_model")
    return (per_trial * (1 / result.attrs["trials"] + 1 / result.attrs["draws"])) ** 0.5


def _best(result: xr.Dataset) -> tuple[str, dict[str, Any]]:
    """Return its name and protocol. It is a plain repeat unless another beats that clearly."""
    protocols, errors = _protocols(result), standard_error(result).to_series()
    drugs = np.array([own.get("drug", False) for own in protocols.values()])
    scores = overall(result).to_series() - DRUG_HANDICAP * drugs
    if (repeat := _plain_repeat(result)) is not None:
        # The best of many candidates leads by chance too, so the 5% are shared among them.
        critical = NormalDist().inv_cdf(1 - 0.05 / max(len(scores) - 1, 1))
        clear = scores - scores[repeat] > critical * np.hypot(errors, errors[repeat])
        scores = scores[clear | (scores.index == repeat)]
    return scores.idxmax(), protocols[scores.idxmax()]


def steps(result: xr.Dataset, verdict: xr.Dataset) -> Iterator[str]:
    if _is_advised(result) and not verdict.objection.item():
        yield from instructions.steps(_best(result)[1])


def _details(designs: Datasets, leading: str) -> Iterator[str]:
    (best, protocol), measured = _best(designs[leading]), designs[leading]
    for data, result in designs.items():
        if result.converged and not result.attrs["poor_fit"]:
            yield _chance(result.sel(design=[best]), data)
    taken = ["one of the explanations is true", *instructions.assumptions(protocol)]
    taken.append("the noise is that learned from the data, and independent from day to day")
    if new := _never_measured(measured, protocol):
        taken.append(
            f"for {listed(new)}, not measured yet, it is "
            f"{measured.attrs['tau']:.0%} between days and {measured.attrs['sigma']:.0%} between "
            "replicates"
        )
    yield f"These chances are simulated, and assume that: {'; '.join(taken)}."


def _chance(result: xr.Dataset, data: str) -> str:
    picked, decisive = (_share(overall(result, name).item()) for name in ("picked", "decisive"))
    labels = labels_in(result)
    pairs = zip(map(labels.get, result.true_model.values), result.picked.values[0], strict=True)
    gone = [label for name, label in labels.items() if name not in result.true_model.values]
    given = DATA_TITLES[data] + (f", by which {listed(gone)} lost" if gone else "")
    return (
        f"Given {given}, the evidence after {result.design.item()} "
        f"picks the true explanation in {picked} of simulated experiments "
        f"({', '.join(f'{_share(share)} if it is {name}' for name, share in pairs)}), and "
        f"decisively in roughly {decisive}; today's best guess is right in "
        f"{_share(np.exp(result.log_probability.max().item()))}."
    )


def _share(share: float) -> str:
    """A simulation cannot show a certainty."""
    return "over 99%" if share > 0.99 else "under 1%" if share < 0.01 else f"{share:.0%}"


def findings(
    forecasts: Datasets, designs: Datasets, counted: bool = True, leading: str = MEASURED
) -> Iterator[str]:
    """Cells that were never `counted` have a forecast of the prior alone."""
    if leading in designs and _is_advised(designs[leading]):
        yield from _details(designs, leading)
    for data, result in forecasts.items():
        if not result.converged:
            yield (
                f"Given {DATA_TITLES[data]}, the posteriors have not converged. No advice is "
                "drawn from them, and these chances and bands are not to be relied on."
            )
        elif result.attrs["poor_fit"]:
            yield f"These chances and bands are not to be relied on: {result.attrs['poor_fit']}."
        elif data in designs and (few := _resting_on_few(designs[data])):
            yield (
                f"Given {DATA_TITLES[data]}, few posterior draws match a simulated outcome of "
                f"{listed(few)}. The overall chance is then likely to be higher than is shown."
            )
    result = forecasts[leading]
    sound = result.converged and not result.attrs["poor_fit"]
    for name, protocol in json.loads(result.attrs["protocols"]).items():
        if sound and protocol["experiment"] != protocol["base"]:
            ratio = result.pooled_ratio.sel(design=name)
            effects = [_effect(ratio, observable) for observable in ["cells"] * counted + ["mct1"]]
            yield (
                f"Forecast for {name} on day {protocol['days'][-1]:g}, against "
                f"{protocol['based_on']}: {listed(effects)}, over all explanations."
            )


def _resting_on_few(result: xr.Dataset) -> Any:
    return list(result.design.values[result.effective_draws.min("true_model") < FEW_DRAWS])


def _effect(ratio: xr.DataArray, observable: str) -> str:
    low, median, high = (
        f"{v:.2f}" if 0.1 <= v < 10 else number(v, 2)
        for v in ratio.sel(observable=observable).values
    )
    return f"{OBSERVABLES[observable].meaning} ×{median} (95%: {low} to {high})"


def last_days(forecasts: Datasets) -> pd.DataFrame:
    rows = []
    for data, result in forecasts.items():
        for name, protocol in json.loads(result.attrs["protocols"]).items():
            own = result.sel(design=name, observable=protocol["measure"])
            last = own.isel(time=np.nanargmax(own.day.values))
            values = np.hstack([last.band, last.ratio])  # by (calibration, level, observable)
            rows += [
                (data, name, model, observable, float(last.day), *values[m, :, o], _state(result))
                for m, model in enumerate(last.calibration.values)
                for o, observable in enumerate(protocol["measure"])
            ]
    levels = ["low", "median", "high", "ratio_low", "ratio", "ratio_high"]
    keys = ["data", "design", "calibration", "observable", "day"]
    return pd.DataFrame(rows, columns=[*keys, *levels, "posteriors"])
