"""Simulated tubes of single cells, whose true number of peaks is known. Not measurements."""

from pathlib import Path

import numpy as np

from mct1evo.data.cytometry.statistics import LEVELS, Summary
from mct1evo.data.measurements import Distribution


def sample(values, day=0, replicate=1, experiment="culture"):
    values, at_top = np.asarray(values, float), int((values == np.max(values)).sum())
    summary = Summary(**dict.fromkeys(Summary._fields))._replace(
        events=len(values),
        kept=len(values),
        at_top=at_top if at_top > 1 else 0,
        mean=values.mean(),
        variance=values.var(ddof=1),
        quantiles=np.quantile(values, LEVELS).tolist(),
    )
    return Distribution("simulated", experiment, float(day), str(replicate), summary, Path())


def peak(rng, n, centre=4.0, sd=0.25):
    return 10 ** rng.normal(centre, sd, n)


def mixed(rng, n, low_share, low=2.9, high=4.1, sd=0.25):
    return peak(rng, n, np.where(rng.random(n) < low_share, low, high), sd)


def course(make, days=range(4), replicates=(1, 2), experiment="culture"):
    """`make` gives a tube's events from its day."""
    return [sample(make(day), day, r, experiment) for day in days for r in replicates]


def write_lab(folder, make, days=range(4), replicates=(1, 2)):
    """Write a file for each tube, with the channel GFP, and return the sheet that names them."""
    rows = ["experiment,day,replicate,cytometry"]
    for day in days:
        for r in replicates:
            np.savetxt(folder / f"{day}_{r}.csv", make(day), "%.1f", header="GFP", comments="")
            rows.append(f"induced,{day},{r},{day}_{r}.csv")
    (folder / "samples.csv").write_text("\n".join(rows) + "\n")
    return folder / "samples.csv"


def _skewed(rng, n):
    """Skew-normal on the log axis, in either direction."""
    slant = rng.choice([-1, 1]) * rng.uniform(0.8, 0.99)
    scores = slant * np.abs(rng.normal(size=n)) + np.sqrt(1 - slant**2) * rng.normal(size=n)
    return 10 ** (4 + rng.uniform(0.2, 0.6) * scores)


def _with_doublets(rng, n):
    sd, share = rng.uniform(0.03, 0.2), rng.uniform(0.05, 0.25)
    return peak(rng, n, sd=sd) + np.where(rng.random(n) < share, peak(rng, n, sd=sd), 0)


def _with_zeros(rng, n):
    """Some events are exactly zero, or else scattered below it."""
    lost = -np.abs(rng.normal(0, rng.choice([0, 50]), n))
    return np.where(rng.random(n) < rng.uniform(0.05, 0.4), lost, peak(rng, n))


def _about_zero(rng, n):
    """A dim peak after compensation: as floats, as whole numbers, or with its negatives at zero."""
    values = rng.normal(rng.uniform(0, 2), 1, n) * rng.uniform(3, 100)
    return [values, values.round(), values.round().clip(0)][rng.integers(3)]


def _piled(rng, n):
    values = peak(rng, n)
    return np.minimum(values, np.quantile(values, rng.uniform(0.6, 0.95)))


def _apart(distance, shares):
    """Two peaks whose centres are this many sd apart. Either may be the smaller."""

    def make(rng, n):
        sd, share = rng.uniform(0.15, 0.35), rng.uniform(*shares)
        return mixed(rng, n, rng.choice([share, 1 - share]), 3, 3 + distance * sd, sd)

    return make


def _off_and_on(rng, n):
    on = rng.random(n) < rng.uniform(0.2, 0.8)
    return rng.normal(0, 60, n) + np.where(on, peak(rng, n), 0)


ONE_PEAK = {
    "log-normal": lambda rng, n: peak(rng, n, sd=rng.uniform(0.05, 0.6)),
    "gamma": lambda rng, n: rng.gamma(rng.uniform(0.7, 6), 1000, n),
    "skewed": _skewed,
    "flat-topped": lambda rng, n: peak(rng, n, rng.uniform(3, 4, n), 0.1),
    "doublets": _with_doublets,
    "zero or below": _with_zeros,
    "about zero": _about_zero,
    "pile at the top": _piled,
}
TWO_PEAKS = {
    "5 sd, 20 to 50%": _apart(5, (0.2, 0.5)),
    "5 sd, 7 to 20%": _apart(5, (0.07, 0.2)),
    "4 sd, 20 to 50%": _apart(4, (0.2, 0.5)),
    "4 sd, 7 to 20%": _apart(4, (0.07, 0.2)),
    "3 sd, 20 to 50%": _apart(3, (0.2, 0.5)),
    "off about zero": _off_and_on,
}
# Towards the small end of their shares, the true density has a shoulder and hardly a valley.
SHALLOW = ("4 sd, 7 to 20%", "3 sd, 20 to 50%")
