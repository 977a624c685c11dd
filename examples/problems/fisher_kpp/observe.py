"""Write `observations.csv`: the solution for the true constants, each value with 3% Gaussian noise."""

from pathlib import Path

import numpy as np
import yaml
from scipy.fft import dct, idct
from scipy.integrate import solve_ivp

HERE = Path(__file__).parent
NOISE, SEED, CELLS = 0.03, 0, 300


def solve(times, D, rho):
    """A cosine series on cell centres, which has no flux through the ends. Returns x and u[time, x]."""
    x = -6 + 20 * (np.arange(CELLS) + 0.5) / CELLS
    k = np.pi * np.arange(CELLS) / 20

    def rate(_, u):
        return -D * idct(k**2 * dct(u)) + rho * u * (1 - u)

    start = 1 / (1 + np.exp(2 * x))
    return x, solve_ivp(rate, (0, times[-1]), start, t_eval=times, rtol=1e-8, atol=1e-12).y.T


def observe(noise=NOISE):
    """Rows of x, t and u, at 100 places and 20 times."""
    true = yaml.safe_load((HERE / "problem.yaml").read_text("utf-8"))["validation"]["unknowns"]
    times = np.linspace(0.25, 5, 20)
    x, u = solve(times, **true)
    x, u = x[1::3], u[:, 1::3]
    noisy = u * (1 + noise * np.random.default_rng(SEED).standard_normal(u.shape))
    return np.column_stack([*(mesh.ravel() for mesh in np.meshgrid(x, times)), noisy.ravel()])


if __name__ == "__main__":
    np.savetxt(
        HERE / "observations.csv", observe(), ["%.1f", "%.2f", "%.5f"], ",", header="x,t,u", comments=""
    )
