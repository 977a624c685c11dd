"""The errors of the similarity form with no network: python -m benchmarks.pinn.limits"""

from collections.abc import Callable
from functools import partial

import numpy as np
from scipy.integrate import solve_ivp

from asys_mcp.expression import Array
from asys_mcp.home import Home
from asys_mcp.problem import find_problem
from asys_mcp.validation import Reference, reference

Profile = Callable[[Array], Array]


def error(solved: Reference, distance: Array, beta: float, profile: Profile) -> float:
    """The relative L2 error of profile(distance / tau^beta) / tau on the reference's grid."""
    tau = solved.problem.singular_time - solved.t[:, None]
    misfit = profile(distance / tau**beta) / tau - solved.u
    return float(np.sqrt((solved.weights * misfit**2).sum() / (solved.weights * solved.u**2).sum()))


def last_profile(solved: Reference, distance: Array, beta: float) -> Profile:
    tau, order = solved.problem.singular_time - solved.t[-1], np.argsort(distance)
    return partial(np.interp, xp=distance[order] / tau**beta, fp=tau * solved.u[-1, order])


def integrated_profile(peak: float) -> Profile:
    """Keller–Segel's profile equation as an initial value problem, from U(0) = peak and U'(0) = 0.

    Far out it has a mode that grows as exp(eta^2 / 4), so U is taken as 0 once it vanishes or turns upward.
    """

    def slopes(eta: float, state: Array) -> list[float]:
        u, first, mass = state
        return [first, u - u**2 - ((1 + mass) / eta - eta / 2) * first, eta * u]

    def ended(eta: float, state: Array) -> float:
        return min(state[0], -state[1])

    ended.terminal, ended.direction = True, -1
    found = solve_ivp(slopes, (1e-6, 100), [peak, 0, 0], events=ended, rtol=1e-10, atol=1e-12, max_step=1e-3)
    return partial(np.interp, xp=found.t, fp=found.y[0], right=0)


def main() -> None:
    home = Home.locate(None)
    solved = reference(find_problem("gclm", home), home)
    (x,), centre = solved.axes, solved.problem.axes[0].high
    form = solved, np.where(x >= 0, x - centre, x + centre), 0.75
    print(f"gclm, the reference's last profile: {error(*form, last_profile(*form)):.3f}")

    solved = reference(find_problem("keller_segel", home), home)
    form = solved, solved.axes[0], 0.5
    last = last_profile(*form)
    print(f"keller_segel, the reference's last profile: {error(*form, last):.3f}")
    for peak in (last(0.0), 50, 40, 30, 20):
        print(
            f"keller_segel, integrated from U(0) = {peak:.3g}: {error(*form, integrated_profile(peak)):.3f}"
        )


if __name__ == "__main__":
    main()
