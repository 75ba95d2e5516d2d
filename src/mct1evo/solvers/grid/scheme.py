"""The paper's scheme, compiled: forward Euler, central diffusion and upwind drift.

In a step Δt, each point passes these shares of its cells to its neighbours,

    rightward = Δt (Φ/Δx² + max(Ψ, 0)/Δx)        leftward = Δt (Φ/Δx² + max(−Ψ, 0)/Δx)

and keeps, births and deaths included,

    kept(x) = 1 − rightward − leftward + Δt (growth − death).

Nothing passes an end. The step is stable, and keeps n ≥ 0, while kept(x) ≥ 0 on the whole grid.

`cells` holds n Δx, so a left Riemann sum is a plain sum. It has an empty point beyond each end,
as `x` has, so that every real point has two neighbours.
"""

import numpy as np

from mct1evo.model.parameters import Array
from mct1evo.solvers.compiling import helper, kernel
from mct1evo.solvers.grid.terms import MEDIUM, Terms
from mct1evo.solvers.lanes import call_once

# Steps between two trims of the tails. Cells move at most one point in a step.
BURST = 16
# A sweep is fastest over whole blocks of points that start on a cache line (8 numbers).
LINE, BLOCK = 8, 32
# The part of the domain, at each end, in which cells count as having reached that end.
END_ZONE = 0.01
# A concentration (mM) that counts as zero, before it decays into slow subnormal numbers.
SPENT = 1e-100

Sums = tuple[float, float, float]  # ρ, ρ μ and ∫₀² x (2 − x) n dx
# Rightward, leftward, and the factors of 1, x and x (2 − x) in kept(x).
Stencil = tuple[float, float, float, float, float]


@kernel
def advance(
    terms: Terms,
    parameters: Array,
    x: Array,
    cells: Array,
    culture: Array,
    dx: float,
    dt: float,
    steps: int,
    negligible: float,
) -> tuple[bool, float]:
    """Step `cells` and `culture` in place, dropping points under `negligible` times ρ.

    Returns whether every step was stable, and the largest share of the cells seen near the ends.
    """
    last, rates = len(x) - 2, np.empty(terms.outputs)
    slopes = rates[5:]
    old, new = _aligned_copy(cells), _aligned_copy(cells)
    start, stop, at_ends = 1, last + 1, 0.0
    sums = (0.0, 0.0, 0.0)
    for i in range(start, stop):
        sums = _tally(sums, x[i], old[i])
    for step in range(steps):
        if step % BURST == 0:
            at_ends = max(at_ends, near_ends(old) / sums[0])
            start, stop = _trim(old, new, start, stop, negligible * sums[0])
        culture[0], culture[1], culture[3] = sums[0], sums[1] / sums[0], sums[2] / sums[0]
        call_once(terms.shared, parameters, culture, rates)
        stencil = _stencil(rates, dx, dt)
        lowest = min(max(-0.5 * rates[1] / rates[2], x[1]), x[last]) if rates[2] > 0 else x[1]
        if min(_kept(stencil, lowest), _kept(stencil, x[last]), rates[4]) < 0:
            return False, at_ends
        step_culture(culture, slopes, dt)
        sums = _sweep(stencil, x[start], dx, old, new, start, stop)
        sums = _turn_back(sums, x, new, 1, stencil[1] * old[1])
        sums = _turn_back(sums, x, new, last, stencil[0] * old[last])
        old, new = new, old
    for i in range(len(x)):
        cells[i] = old[i]
    return True, max(at_ends, near_ends(cells) / sums[0])


@helper
def _stencil(rates: Array, dx: float, dt: float) -> Stencil:
    drift, diffusion = rates[3], rates[4]
    rightward = dt / dx * (diffusion / dx + max(drift, 0.0))
    leftward = dt / dx * (diffusion / dx + max(-drift, 0.0))
    constant = 1.0 - rightward - leftward + dt * rates[0]
    return rightward, leftward, constant, dt * (rates[1] + 2 * rates[2]), -dt * rates[2]


@helper
def step_culture(culture: Array, slopes: Array, dt: float) -> None:
    for i in range(len(slopes)):
        value = culture[MEDIUM + i] + dt * slopes[i]
        culture[MEDIUM + i] = 0.0 if (value if i < 2 else abs(value)) < SPENT else value


@helper
def _kept(stencil: Stencil, x: float) -> float:
    return stencil[2] + stencil[3] * x + stencil[4] * x * (2.0 - x)


@helper
def _tally(sums: Sums, x: float, cells: float) -> Sums:
    feeding = x * (2.0 - x)
    return sums[0] + cells, sums[1] + x * cells, sums[2] + (feeding if feeding > 0 else 0) * cells


@helper
def _sweep(
    stencil: Stencil, x: float, dx: float, old: Array, new: Array, start: int, stop: int
) -> Sums:
    """Update and sum in one pass. Unsigned indices cannot wrap round, so the loop vectorises."""
    rightward, leftward, constant, slope, growth = stencil
    sums, one, linear = (0.0, 0.0, 0.0), np.uint64(1), constant + slope * x
    for i in range(np.uint64(start), np.uint64(stop)):
        kept = linear + growth * (x * (2.0 - x))
        cells = rightward * old[i - one] + leftward * old[i + one] + kept * old[i]
        new[i] = cells
        sums = _tally(sums, x, cells)
        # Running values save multiplications, and an array of x would crowd the L1 cache.
        x, linear = x + dx, linear + slope * dx
    return sums


@helper
def _turn_back(sums: Sums, x: Array, new: Array, end: int, leaving: float) -> Sums:
    """Zero flux: the cells that the sweep passed over an end stay there."""
    new[end] += leaving
    return _tally(sums, x[end], leaving)


@helper
def _trim(old: Array, new: Array, start: int, stop: int, least: float) -> tuple[int, int]:
    """Empty the points under `least`, and give a range that the rest cannot leave in a burst."""
    for i in range(np.uint64(start), np.uint64(stop)):
        old[i] = 0.0 if old[i] < least else old[i]
        new[i] = 0.0
    while start < stop and old[start] == 0:
        start += 1
    while start < stop and old[stop - 1] == 0:
        stop -= 1
    start, stop = max(start - BURST, 1), stop + BURST
    start -= (start - 1) % LINE
    return start, min(stop + (start - stop) % BLOCK, len(old) - 1)


@helper
def _aligned_copy(cells: Array) -> Array:
    """A copy whose first real point starts a cache line."""
    room = np.empty(len(cells) + LINE)
    skip = (-1 - np.int64(room.ctypes.data) // room.itemsize) % LINE
    for i in range(len(cells)):
        room[skip + i] = cells[i]
    return room[skip : skip + len(cells)]


@helper
def near_ends(cells: Array) -> float:
    near = 0.0
    for i in range(1, 1 + max(int(END_ZONE * (len(cells) - 2)), 1)):
        near += cells[i] + cells[-1 - i]
    return near
