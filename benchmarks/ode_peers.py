"""The moment equations of `full` for SciPy and for diffrax, written once for both."""

import math
from collections.abc import Callable, Mapping
from types import SimpleNamespace
from typing import Any

import numpy as np
from scipy.integrate import solve_ivp

from mct1evo.model.parameters import Array

DAYS = np.arange(1.0, 6)
PLAIN = SimpleNamespace(exp=math.exp, sqrt=math.sqrt, erf=math.erf, maximum=max)


def _slope(state: Any, p: Mapping[str, Any], ops: Any) -> list[Any]:
    log_cells, glucose, lactate, mu, s = state
    cells, sd = ops.exp(log_cells), ops.sqrt(ops.maximum(s, 1e-300))
    sugar = (ops.maximum(glucose, 0.0) / p["alpha_G"]) ** p["m"]
    acid = (ops.maximum(lactate, 0.0) / p["alpha_L"]) ** p["c"]
    u_g, u_l = sugar / (1 + sugar), acid / (1 + acid)
    a, b = p["gamma_G"] * u_g, p["gamma_L"] * u_l
    low, high = mu / sd / 2**0.5, (2 - mu) / sd / 2**0.5
    edges = (2 - mu) * ops.exp(-low * low) + mu * ops.exp(-high * high)
    fitness = mu * (2 - mu) - s
    users = fitness * (ops.erf(low) + ops.erf(high)) / 2 + sd * edges / (2 * math.pi) ** 0.5
    return [
        a * (1 - mu * mu - s) + b * fitness - p["d"] * cells,
        -p["kappa_G"] * u_g * cells,
        (p["kappa_L"] * u_g - p["eta_L"] * b * users) * cells,
        2 * s * (b - (a + b) * mu) + p["lambda_L"] * u_l,
        2 * p["beta"] * (1 + p["zeta"] * u_l) - 2 * (a + b) * s * s,
    ]


def _start(start: Array, p: Mapping[str, Any]) -> list[Any]:
    width = p["y_H"] - p["y_L"]
    return [
        math.log(start[0]),
        start[1],
        start[2],
        (start[3] - p["y_L"]) / width,
        start[4] / width**2,
    ]


def _observables(states: Any, p: Mapping[str, Any], arrays: Any) -> Any:
    width = p["y_H"] - p["y_L"]
    rescaled = [p["y_L"] + width * states[3], width**2 * states[4]]
    return arrays.stack([arrays.exp(states[0]), states[1], states[2], *rescaled], axis=1)


def scipy_solve(
    p: Mapping[str, float], start: Array, tolerance: float, method: str = "LSODA"
) -> Array:
    result = solve_ivp(
        lambda _, state: _slope(state.tolist(), p, PLAIN),
        (0, DAYS[-1]),
        _start(start, p),
        method,
        t_eval=DAYS,
        rtol=tolerance,
        atol=tolerance * np.array([1, 1, 1, 0.1, 0.001]),
    )
    return _observables(result.y, p, np) if result.success else np.full((len(DAYS), 5), np.nan)


def diffrax_solver(names: list[str], start: Array, method: str) -> Callable[..., Any]:
    """A function of the parameters' values and the tolerance, for jit and vmap."""
    import diffrax
    import jax
    import jax.numpy as jnp

    jax.config.update("jax_enable_x64", True)
    ops = SimpleNamespace(exp=jnp.exp, sqrt=jnp.sqrt, erf=jax.lax.erf, maximum=jnp.maximum)
    term = diffrax.ODETerm(lambda _, state, p: jnp.stack(_slope(state, p, ops)))

    def solve(values: Any, tolerance: float) -> Any:
        p = dict(zip(names, values, strict=True))
        states = diffrax.diffeqsolve(
            term,
            getattr(diffrax, method)(),
            0.0,
            DAYS[-1],
            0.05,
            jnp.array(_start(start, p)),
            p,
            saveat=diffrax.SaveAt(ts=jnp.asarray(DAYS)),
            stepsize_controller=diffrax.PIDController(
                tolerance, tolerance * jnp.array([1, 1, 1, 0.1, 0.001])
            ),
            adjoint=diffrax.ForwardMode(),  # a plain loop, without checkpoints
            throw=False,
        ).ys
        return _observables(states.T, p, jnp)

    return solve
