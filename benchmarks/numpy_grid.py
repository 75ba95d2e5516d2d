"""The paper's scheme in vectorised NumPy: the grid solver's peer. It shares no code with it."""

import math
from collections.abc import Mapping

import numpy as np

from mct1evo.model.experiments import Experiment
from mct1evo.model.parameters import Array

OFF = {"beta": 0.0, "zeta": 0.0, "lambda_L": 0.0, "lambda_G": 0.0, "G_star": math.inf}


def solve(
    parameters: Mapping[str, float],
    experiment: Experiment,
    days: Array,
    *,
    x_min: float,
    x_max: float,
    dx: float,
    dt: float,
) -> Array:
    """Observables by (day, observable)."""
    p = OFF | {name: float(value) for name, value in parameters.items()}
    x = x_min + dx * np.arange(round((x_max - x_min) / dx))
    y = p["y_L"] + (p["y_H"] - p["y_L"]) * x
    cells, glucose, lactate, mean, variance = experiment.start.tolist()
    n = np.exp(-((y - mean) ** 2) / (2 * variance))
    n *= cells / (n.sum() * dx)
    changes = {s.day: list(s.medium.values()) for s in experiment.steps if s.day < days[-1]}
    now, observed = 0.0, {}
    for day in sorted({*days.tolist(), *changes}):
        steps = math.ceil((day - now) / dt * (1 - 1e-12))
        glucose, lactate = _advance(
            p, x, n, glucose, lactate, dx, (day - now) / (steps or 1), steps
        )
        mean = np.average(y, weights=n)
        observed[day] = n.sum() * dx, glucose, lactate, mean, np.average((y - mean) ** 2, weights=n)
        now, (glucose, lactate) = day, changes.get(day, (glucose, lactate))
    return np.array([observed[day] for day in days])


def _hill(concentration: float, half: float, exponent: float) -> float:
    power = concentration**exponent
    return power / (half**exponent + power)


def _advance(
    p: Mapping[str, float],
    x: Array,
    n: Array,
    glucose: float,
    lactate: float,
    dx: float,
    dt: float,
    steps: int,
) -> tuple[float, float]:
    """Step n in place, and return the glucose and lactate."""
    on_glucose, on_lactate = 1 - x**2, x * (2 - x)
    weights = dx * np.array([np.ones_like(x), x, on_lactate.clip(0)])
    for _ in range(steps):
        cells, moment, feeding = (weights @ n).tolist()
        starved = glucose < p["G_star"]
        u_g = _hill(glucose, p["alpha_G"], p["m"])
        u_l = _hill(lactate, p["alpha_L"], p["c"]) if starved else 0.0
        a, b = p["gamma_G"] * u_g, p["gamma_L"] * u_l
        diffusion = p["beta"] * (1 + p["zeta"] * u_l)
        drift = p["lambda_L"] * u_l if starved else -p["lambda_G"] * max(moment / cells, 0.0)

        # Scalars are gathered first, so that each term costs one pass over the grid.
        rightward = dt / dx * (diffusion / dx + max(drift, 0.0))
        leftward = dt / dx * (diffusion / dx - min(drift, 0.0))
        flux = rightward * n[:-1] - leftward * n[1:]
        n *= dt * a * on_glucose + dt * b * on_lactate + (1 - dt * p["d"] * cells)
        n[:-1] -= flux
        n[1:] += flux

        glucose = max(glucose - dt * p["kappa_G"] * u_g * cells, 0.0)
        lactate = max(lactate + dt * (p["kappa_L"] * u_g * cells - p["eta_L"] * b * feeding), 0.0)
    return glucose, lactate
