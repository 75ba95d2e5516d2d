"""The best candidate, its chance of success, and the forecasts, in words and tables."""

import json
from collections.abc import Iterator
from typing import Any

import numpy as np
import pandas as pd
import xarray as xr

from mct1evo.analyses.designs import instructions
from mct1evo.display.data_sets import DATA_TITLES, MEASURED
from mct1evo.display.designs import can_advise
from mct1evo.display.tables import Datasets, flat
from mct1evo.display.wording import listed, number
from mct1evo.model.quantities import OBSERVABLES

LIKELY = 0.8  # the least chance with which an experiment may be said to settle the question
FEW_DRAWS = 5
DRUG_HANDICAP = 0.03  # a drug must gain this much, for it may do more than we think


def overall(result: xr.Dataset, share: str = "picked") -> xr.DataArray:
    """By design, with each true model as likely as the evidence so far makes it."""
    logs = result.log_probability.sel(calibration=result.true_model).values
    weights = xr.DataArray(np.exp(logs), dims="true_model")
    return result[share].weighted(weights).mean("true_model")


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


def advice(designs: Datasets) -> Iterator[str]:
    if not can_advise(designs):
        return
    measured = designs[MEASURED]
    if measured.attrs["poor_fit"]:
        yield f"No experiment is advised until the fit is mended: {measured.attrs['poor_fit']}."
        return
    if measured.sizes["true_model"] == 1:
        yield (
            f"The measurements leave no explanation but {measured.true_model.item()}, so no "
            "further experiment is needed to choose among them. A forecast can put it to a test, "
            "and a sorted band could show fluctuation that a time course cannot."
        )
        return
    best, protocol, plain = _best(designs)
    chances, today = overall(measured).to_series(), float(np.exp(measured.log_probability.max()))
    if chances[best] >= LIKELY:
        yield f"Run the candidate {best}."
    else:
        yield f"No candidate is likely to settle the question. The best is {best}."
    yield (
        f"In simulation, the true explanation is then the likeliest in {_share(chances[best])} of "
        f"experiments; today's best guess is right in {_share(today)}."
    )
    if (worst := measured.picked.sel(design=best)).min() < 0.5:
        hidden = worst.idxmin().item()
        yield f"But if {hidden} is true, it is found in only {_share(worst.min().item())}."
    yield from instructions.warnings(protocol)
    if protocol.get("drug"):
        yield "That allows for a drug that is much weaker than meant, but for no side effect."
        yield from [f"Without a drug the best is {n}, at {_share(chances[n])}." for n in plain]


def _is_advised(designs: Datasets) -> bool:
    if not can_advise(designs):
        return False
    return not designs[MEASURED].attrs["poor_fit"] and designs[MEASURED].sizes["true_model"] > 1


def _best(designs: Datasets) -> tuple[str, dict[str, Any], list[str]]:
    """Its name and its protocol, and the best that needs no drug, if there is one."""
    protocols = json.loads(designs[MEASURED].attrs["protocols"])
    sound = [overall(result) for result in designs.values() if result.converged]
    scores = xr.concat(sound, "data").mean("data")
    drugs = np.array([own.get("drug", False) for own in protocols.values()])
    best = (scores - DRUG_HANDICAP * drugs).idxmax().item()
    return best, protocols[best], [] if drugs.all() else [scores[~drugs].idxmax().item()]


def steps(designs: Datasets) -> Iterator[str]:
    if _is_advised(designs):
        yield from instructions.steps(_best(designs)[1])


def _details(designs: Datasets) -> Iterator[str]:
    (best, protocol, _), measured = _best(designs), designs[MEASURED]
    for data, result in designs.items():
        if result.converged:
            yield _chance(result.sel(design=[best]), data)
    taken = ["one of the explanations is true", *instructions.assumptions(protocol)]
    taken.append("the noise is that learned from the data, and independent from day to day")
    if new := [n for n in protocol["measure"] if n not in measured.attrs["learned"].split()]:
        taken.append(
            f"for {listed(OBSERVABLES[name].meaning for name in new)}, not measured yet, it is "
            f"{measured.attrs['tau']:.0%} between days and {measured.attrs['sigma']:.0%} between "
            "replicates"
        )
    yield f"These chances are simulated, and assume that: {'; '.join(taken)}."


def _chance(result: xr.Dataset, data: str) -> str:
    picked, decisive = (_share(overall(result, name).item()) for name in ("picked", "decisive"))
    pairs = zip(result.true_model.values, result.picked.values[0], strict=True)
    gone = [name for name in result.calibration.values if name not in result.true_model.values]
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
    return "over 99%" if share > 0.99 else f"{share:.0%}"


def findings(forecasts: Datasets, designs: Datasets, counted: bool = True) -> Iterator[str]:
    """Cells that were never `counted` have a forecast of the prior alone."""
    yield from _details(designs) if _is_advised(designs) else ()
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
    result = forecasts[MEASURED]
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
