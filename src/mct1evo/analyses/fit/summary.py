"""The tables of the parameter sets and of their bounds, and how far each fit misses."""

from collections.abc import Iterator, Mapping

import pandas as pd

from mct1evo.display.tables import Datasets
from mct1evo.display.wording import listed, number
from mct1evo.inference.rmse import rmse_of
from mct1evo.model.labels import parameters_of, variant_in
from mct1evo.model.quantities import PARAMETERS, in_order

YIELD_RATES = {"glucose_use", "lactate_made"}


def table(fits: Mapping[str, Datasets]) -> pd.DataFrame:
    rows = [
        {"source": source, "calibration": name, "R": float(fit.R)} | parameters_of(fit)
        for source, own in fits.items()
        for name, fit in own.items()
    ]
    labels = ["source", "calibration", "R"]
    names = in_order({*PARAMETERS, *(name for row in rows for name in row)} - {*labels})
    return pd.DataFrame(rows, columns=[*labels, *names])


def bounds(fits: Datasets) -> pd.DataFrame:
    rows = [
        {"calibration": calibration, "parameter": name, "unit": fit[name].units}
        | {"lower": lower, "upper": upper, "optimum": float(fit[name]), "on_bound": side}
        for calibration, fit in fits.items()
        for name, lower, upper, side in zip(
            *(
                fit[n].values.tolist()
                for n in ("parameter", "lower_bound", "upper_bound", "on_bound")
            ),
            strict=True,
        )
    ]
    return pd.DataFrame(rows)


def misses(fits: Datasets) -> pd.DataFrame:
    """Tabulate each best fit's normalised RMSE, by observable."""
    rows = [(name, *each) for name, fit in fits.items() for each in rmse_of(fit).items()]
    return pd.DataFrame(rows, columns=["calibration", "observable", "miss"])


def cautions(fits: Datasets) -> Iterator[str]:
    """Glycolysis makes two lactate from one glucose."""
    yields = {
        name: float(fit.kappa_L / fit.kappa_G)
        for name, fit in fits.items()
        if fit.kappa_G > 0 and not YIELD_RATES & {*(variant_in(fit) or {}).get("rates", ())}
    }
    if high := [f"{name} ({number(value, 2)})" for name, value in yields.items() if value > 2.05]:
        both = all({"glucose", "lactate"} <= {*fit.observable.values} for fit in fits.values())
        cause = "Check the units, or allow for another source"
        cause = cause if both else "Nothing holds it back unless both are measured"
        yield (
            "Before any is taken up again, the best fit makes more than two lactate from one "
            f"glucose in {listed(high)}, which glycolysis cannot. {cause}."
        )
