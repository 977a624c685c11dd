"""Write `profile.csv`: the profile G as a Chebyshev series, solved for together with beta."""

from pathlib import Path

import numpy as np
from numpy.polynomial import Chebyshev
from scipy.optimize import least_squares


def solve(degree):
    s = (1 - np.cos(np.linspace(0, np.pi, 2 * degree))) / 2
    basis = [Chebyshev.basis(k, domain=[0, 1]) for k in range(degree + 1)]
    matrices = np.array([[function.deriv(order)(s) for function in basis] for order in range(3)])

    def residuals(unknowns):
        beta, (g, slope, bend) = unknowns[0], unknowns[1:] @ matrices
        a, m = 1 / beta, 2 - 1 / beta
        once = m * g - a * s * slope
        twice = m**2 * g - a * (2 * m - a) * s * slope + (a * s) ** 2 * bend
        return np.append(slope + g * twice + once**2, [g[-1], slope[-1] + beta**2])

    straight_edge = np.append([1, 0.5, -0.5], np.zeros(degree - 1))
    found = least_squares(residuals, straight_edge, method="lm", xtol=1e-15, ftol=1e-15, gtol=1e-15).x
    return found[0], Chebyshev(found[1:], domain=[0, 1])


if __name__ == "__main__":
    s = np.linspace(0, 1, 201)
    (_, coarse), (beta, profile) = solve(24), solve(48)
    print(f"beta = {beta:.9f}. Doubling the degree changes G by {np.abs(profile(s) - coarse(s)).max():.1e}.")
    rows = np.column_stack([s, profile(s)])
    np.savetxt(
        Path(__file__).with_name("profile.csv"), rows, ["%.3f", "%.12f"], ",", header="s,G", comments=""
    )
