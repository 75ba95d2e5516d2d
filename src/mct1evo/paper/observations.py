"""What the paper's readings show by themselves, beside a claim about the same thing."""

import pandas as pd
import xarray as xr

from mct1evo.display.wording import listed, number


def observations(measurements: xr.Dataset, cell_line: str) -> dict[str, str]:
    """Return a clause for each quantity of claim_quantities.py that the readings bear on."""
    readings = measurements.to_dataframe()
    readings = readings[readings.cell_line == cell_line]

    def course(experiment: str, observable: str) -> pd.DataFrame:
        """Return the values by day and replicate."""
        own = readings[(readings.experiment == experiment) & (readings.observable == observable)]
        return own.pivot_table("value", "day", "replicate")

    lactate, glucose, starved = (course("deprivation", n) for n in ("lactate", "glucose", "mct1"))
    rescued = course("rescue", "mct1")
    fall = lactate.loc[lactate.mean(axis=1).idxmax()] - lactate.iloc[-1]
    rise = starved.iloc[-1] / starved.iloc[-2] - 1
    at_rescue = starved[starved.index < rescued.index[0]].iloc[-1].mean()
    return {
        "lactate_uptake": f"lactate fell by {_each(fall)} mM in the {_count(fall)} replicates",
        "still_to_rise": f"it rose by {_shares(rise)} on that day",
        "reversal": f"it fell to {_shares(rescued.iloc[-1] / at_rescue)} of its level",
        "threshold": f"no reading lies between {number(glucose.iloc[1].max(), 2)} and "
        f"{number(glucose.iloc[0].min(), 2)} mM",
    }


def _each(values: pd.Series) -> str:
    return listed(number(value, 2) for value in values.dropna())


def _count(values: pd.Series) -> str:
    return "two" if values.count() == 2 else str(values.count())


def _shares(values: pd.Series) -> str:
    return listed(f"{value:.0%}" for value in values.dropna())
