"""The evidence for each model, and what the data say of the parameters and of their own errors."""

from collections.abc import Iterator, Mapping, Sequence

import numpy as np
import pandas as pd
import xarray as xr

from mct1evo.display.data_sets import DATA_TITLES, MEASURED
from mct1evo.display.evidence import chance, evidence_table
from mct1evo.display.tables import Datasets
from mct1evo.display.wording import listed
from mct1evo.inference.weighing import STRONG, weigh
from mct1evo.model.intervals import QUANTILES
from mct1evo.model.quantities import OBSERVABLES

Posteriors = Mapping[str, Datasets]  # by data and calibration


def evidences(posteriors: Posteriors, *, models: Sequence[str]) -> pd.DataFrame:
    """Only rival `models` have a probability."""
    shares = {
        data: weigh({name: own[name] for name in models}).probabilities if models[1:] else {}
        for data, own in posteriors.items()
    }
    return evidence_table(posteriors, shares)


def intervals(posteriors: Posteriors) -> pd.DataFrame:
    rows = [
        (data, name, parameter, *np.quantile(draws, QUANTILES), bool(posterior.converged))
        for data, own in posteriors.items()
        for name, posterior in own.items()
        for parameter, draws in _draws(posterior)
    ]
    columns = ["data", "calibration", "parameter", "lower", "median", "upper", "converged"]
    return pd.DataFrame(rows, columns=columns)


def _draws(posterior: xr.Dataset) -> Iterator[tuple[str, xr.DataArray]]:
    for name in posterior.parameter.values:
        yield name, posterior[name]
    for level in ("tau", "sigma"):
        for quantity in posterior.quantity.values:
            yield f"{level}_{quantity}", posterior[level].sel(quantity=quantity)


def cautions(posteriors: Posteriors) -> Iterator[str]:
    for data, own in posteriors.items():
        for name, posterior in own.items():
            if not posterior.converged:
                yield (
                    f"The sampling of {name} as it is written, given {DATA_TITLES[data]}, has "
                    f"not converged: {posterior.fault}. "
                    "No verdict rests on it. Raise posterior.particles."
                )


def findings(
    posteriors: Posteriors,
    verdict: xr.Dataset | None = None,
    *,
    models: Sequence[str],
    widened: bool,
) -> Iterator[str]:
    if verdict is not None and (withheld := verdict.withheld.item()):
        yield f"The models are not ranked, since there is no verdict: {withheld}."
        return
    if widened:
        yield (
            "These are the models without the explanations' further ways to widen a distribution. "
            "They compare sets of equations, and give no verdict on the mechanisms."
        )
    if len(models) > 1:
        for data, own in posteriors.items():
            yield _ranking(DATA_TITLES[data], {name: own[name] for name in models})
    name = next(iter(models or posteriors[MEASURED]))
    if len(models) > 1 and name in weigh({n: posteriors[MEASURED][n] for n in models}).lost:
        yield (
            f"What follows on single parameters is of {name}, which has lost. To have it of "
            "another model, list that one first under `models` in the config."
        )
    if (posterior := posteriors[MEASURED][name]).converged:
        yield _narrowed(name, posterior)
        yield _errors(name, posterior)


def _ranking(data: str, rivals: Datasets) -> str:
    found = weigh(rivals)
    if found.faults:
        return f"Given {data}, the models cannot be ranked: a sampling has not converged."
    chances = listed(f"{chance(p)} for {name}" for name, p in found.probabilities.items())
    standing = [name for name in rivals if name not in found.lost]
    if not found.lost:
        verdict = f"No model has lost, which takes odds of {STRONG} to 1 against it."
    elif len(standing) == 1:
        verdict = f"All but {standing[0]} have lost."
    else:
        verdict = f"Lost: {listed(found.lost)}. That leaves {listed(standing)}."
    return f"Given {data}, the probability is {chances}. {verdict}"


def _narrowed(name: str, posterior: xr.Dataset) -> str:
    narrow: dict[bool, list[str]] = {False: [], True: []}
    for parameter in posterior.parameter.values:
        prior = posterior.sel(parameter=parameter)
        ends = np.array(
            [prior.lower_bound, *np.quantile(prior[parameter], QUANTILES), prior.upper_bound]
        )
        lowest, lower, _, upper, highest = np.log(ends) if prior.log_uniform else ends
        if upper - lower < 0.5 * (highest - lowest):
            narrow[min(lower - lowest, highest - upper) < 0.1 * (upper - lower)].append(parameter)
    return (
        f"Of the {posterior.sizes['parameter']} parameters of {name}, the measurements confine "
        f"{listed(narrow[False])} to under half of the prior's range (95% interval)."
    ) + f" Piled against a bound, and so limited on one side alone: {listed(narrow[True])}." * bool(
        narrow[True]
    )


def _errors(name: str, posterior: xr.Dataset) -> str:
    medians = posterior[["tau", "sigma"]].median(("chain", "draw"))
    parts = []
    for quantity in posterior.quantity.values:
        tau, sigma = (float(level) for level in medians.sel(quantity=quantity).values())
        counts = posterior.replicates[posterior.observable == quantity].count("replicate")
        sizes = f"{tau:.1%} and {sigma:.1%}" if counts.max() > 1 else "not separable"
        parts.append(f"{sizes} for {OBSERVABLES[quantity].meaning}")
    return f"With {name}, the day error and the replicate error are {'; '.join(parts)}."
