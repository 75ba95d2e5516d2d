"""A model's moment equations, compiled.

The states are ln ρ, ln(G/α_G), L and those of `cell_states`. The logarithm of glucose falls
smoothly where G itself would be stiff.
"""

import math
from functools import cache
from operator import mul

import numpy as np
from numpy.typing import NDArray

from mct1evo.model import moments
from mct1evo.model.cytometer import Cytometer
from mct1evo.model.declaration import TERMS
from mct1evo.model.experiments import SEEDING
from mct1evo.model.expressions import (
    TRACE,
    Expr,
    absolute,
    exp,
    least,
    less,
    most,
    names,
    sqrt,
    where,
)
from mct1evo.model.model import Model
from mct1evo.model.quantities import STATES
from mct1evo.solvers.elementary import polynomial, series_of
from mct1evo.solvers.exact.control import NAMED_FIELDS
from mct1evo.solvers.lanes import FEW_LANES, LANES
from mct1evo.solvers.native import Function, compiled, guarded, hill

LOG_CELLS, LOG_GLUCOSE, LACTATE = names("_log_cells _log_glucose lactate")
CELLS, GLUCOSE, USERS, ALPHA_G, M = names("cells glucose lactate_users alpha_G m")

# Into the variance, each day. One that signalling shrinks for ever would underflow and end the run.
_TRICKLE = 1e-60


def _mills_ratio(t: float) -> float:
    """A standard Gaussian's mass beyond z over exp(−z²/2), with t = (z − 4)/(z + 4)."""
    z = 4 * (1 + t) / (1 - t)
    return math.erfc(z / math.sqrt(2)) * math.exp(z * z / 2) / 2


_MILLS = series_of(_mills_ratio, 11, [-1, 3 / 13]).tolist()  # past z = 6.4 the mass is under 1e-10


def _share_below(distance: Expr, height: Expr) -> Expr:
    reach = 4 * sqrt(moments.VARIANCE)
    t = (absolute(distance) - reach) / (absolute(distance) + reach)
    beyond = height * polynomial(_MILLS, t, lambda a, b, c: a * b + c, mul)
    return where(less(0, distance), 1 - beyond, beyond)


def slopes(model: Model) -> list[Expr]:
    level, cells = exp(most(LOG_GLUCOSE, -200)), exp(LOG_CELLS)
    # Below TRACE the use of glucose is linear, so its share of the level stays as it is there.
    traced, at_trace = most(level, TRACE), hill(most(LOG_GLUCOSE, math.log(TRACE)), M)
    known = {
        CELLS: cells,
        GLUCOSE: ALPHA_G * level,
        # A step can take lactate a little below 0. Only the paper's uptake is to feel that.
        LACTATE: most(LACTATE, 0),
        TERMS["U_L"]: guarded([TERMS["U_L"]], {})[0],
        TERMS["U_G"]: at_trace * least(level * (1 / TRACE), 1),
        USERS: moments.lactate_users(_share_below),
    }
    rates, changes = model.rates, [state.change for state in moments.cell_states(model).values()]
    floors = {GLUCOSE: ALPHA_G * traced, TERMS["U_G"]: at_trace}
    (use,) = guarded([rates["glucose_use"]], known | floors)
    growth, shift, widening, *others = guarded([moments.net_growth(model), *changes], known)
    changes = [shift, widening + _TRICKLE, *others]
    made = moments.lactate_gain(model, lambda gain: guarded([gain], known)[0])
    return [growth, use * (-cells / (ALPHA_G * traced)), made * cells, *changes]


@cache
def system_of(model: Model) -> NDArray[np.int64]:
    """The array that `integrate` describes."""
    states, known = moments.cell_states(model), [*NAMED_FIELDS, *model.names]
    own, changes = [LOG_CELLS.value, LOG_GLUCOSE.value, "lactate", *states], slopes(model)
    read = Cytometer(model).read(moments.MEAN, moments.VARIANCE)
    observed = [exp(LOG_CELLS), ALPHA_G * exp(LOG_GLUCOSE), most(LACTATE, 0), *read]
    seeding = [*(f"_{name}" for name in STATES), *SEEDING]
    addresses = compiled(
        Function(changes, known, own, LANES),
        Function(changes, known, own, FEW_LANES),
        Function(guarded([state.start for state in states.values()], {}), known, seeding),
        Function(guarded([state.fresh for state in states.values()], {}), known + own),
        Function(observed, known + own),
    )
    columns = [len(NAMED_FIELDS) + model.names.index(n) for n in ("alpha_G", "alpha_L", "G_star")]
    return np.array([len(known), len(own), *columns, *addresses])
