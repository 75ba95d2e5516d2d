"""The model written again from its equations, for SciPy to solve. Shares no code with ours."""

import math

import numpy as np
from scipy.integrate import solve_ivp

OFF = {"beta": 0, "zeta": 0, "lambda_L": 0, "lambda_G": 0, "G_star": math.inf}


def hill(value, half, exponent):
    # Linear in the last 1e-13 mM, where SciPy too cannot follow an infinite slope.
    level = min(max(value, 1e-13), 1e30)
    return level**exponent / (half**exponent + level**exponent) * min(value / 1e-13, 1)


def antiderivative(x, mean, variance):
    """Of x (2 − x) times the Gaussian density."""
    cdf = 0.5 * math.erfc((mean - x) / math.sqrt(2 * variance))
    pdf = math.exp(-((x - mean) ** 2) / (2 * variance)) / math.sqrt(2 * math.pi * variance)
    return (2 * mean - mean**2 - variance) * cdf + variance * (x + mean - 2) * pdf


def slope(_, state, p, starved):
    log_rho, glucose, lactate, mu, s = state.tolist()
    rho, s = math.exp(min(log_rho, 100)), max(s, 1e-300)
    u_g = hill(glucose, p["alpha_G"], p["m"])
    u_l = hill(lactate, p["alpha_L"], p["c"]) if starved else 0.0
    a, b = p["gamma_G"] * u_g, p["gamma_L"] * u_l
    drift = p["lambda_L"] * u_l if starved else -p["lambda_G"] * max(mu, 0)
    users = antiderivative(2, mu, s) - antiderivative(0, mu, s)
    return [
        a * (1 - mu**2 - s) + b * (mu * (2 - mu) - s) - p["d"] * rho,
        -p["kappa_G"] * u_g * rho,
        p["kappa_L"] * u_g * rho - p["eta_L"] * b * rho * users,
        2 * s * (b - (a + b) * mu) + drift,
        2 * p["beta"] * (1 + p["zeta"] * u_l) - 2 * (a + b) * s**2,
    ]


def solve(parameters, experiment, days, method="Radau", rtol=1e-9, atol=1e-14):
    """Observables by (day, observable)."""
    p = OFF | dict(parameters)
    width = p["y_H"] - p["y_L"]
    cells, glucose, lactate, mct1, variance = experiment.start
    state = [math.log(cells), glucose, lactate, (mct1 - p["y_L"]) / width, variance / width**2]
    base, actions = p, [*experiment.medium_changes, *experiment.events]

    def crossing(_, state, *__):
        return state[1] - p["G_star"]

    crossing.terminal = True
    t, found, starved = 0.0, {}, glucose < p["G_star"]
    for stop in sorted({*days, *(a["day"] for a in actions if a["day"] < max(days))}):
        while t < stop:
            # Only a rounding error could take glucose below a threshold of 0.
            events = None if starved or p["G_star"] == 0 else crossing
            options = {"args": (p, starved), "events": events, "rtol": rtol, "atol": atol}
            result = solve_ivp(slope, (t, stop), state, method, **options)
            assert result.success, result.message
            t, state, starved = result.t[-1], result.y[:, -1].copy(), starved or result.status == 1
        mct1, variance = p["y_L"] + width * state[3], width**2 * state[4]
        found[stop] = [math.exp(state[0]), state[1], state[2], mct1, variance]
        for action in (a for a in actions if a["day"] == stop):
            for i, name in ((1, "glucose"), (2, "lactate")):
                state[i] = action.get(name, max(state[i], 0)) + action.get("add", {}).get(name, 0)
            state[0] += math.log(action.get("keep_cells", 1))
            if "scale" in action:
                p = base | {n: base[n] * base.get(f, f) for n, f in action["scale"].items()}
            starved = state[1] < p["G_star"]
    return np.array([found[day] for day in days])


def worst_error(ours, theirs):
    """Relative, but absolute for concentrations under 1 mM and for MCT1 under 1 unit."""
    floor = np.array([1e-200, 1, 1, 1, 0])
    return np.max(np.abs(ours - theirs) / np.maximum(np.abs(theirs), floor))
