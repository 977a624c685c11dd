"""The divergence form keeps the fluxes as written, and adds up to the problem's residual."""

import numpy as np
import pytest

from asys_mcp.expression import interpret
from asys_mcp.problem.model import Jet
from asys_mcp.problem.system import system_of
from tests.problem import made

STEP = {"definitions": {"k": "where(x < 0.5, 1, 7)", "rho": "where(x < 0.5, 2, 3)"}}
PLANE = {"domain": {"x": [0, 1], "y": [0, 1], "t": [0, 1]}, "boundary": "u = 0"}
CASES = {  # Entries, and each flux as its axis, its order and whether it is rough.
    "plain": ({}, []),
    "conservation law": ({"equation": "u_t + (u^2/2)_x = 0"}, [(0, 1, False)]),
    "layers": (STEP | {"equation": "u_t = div(k*grad(u))"}, [(0, 1, True)]),
    "written out": (STEP | {"equation": "u_t = k*u_xx"}, []),
    "density": (STEP | {"equation": "u_t = (k*u_x)_x/rho"}, [(0, 1, True)]),
    "capacity": (STEP | {"equation": "u_t = (k*u_x)_x/(1 + u^2)"}, [(0, 1, True)]),
    "beam": (STEP | {"equation": "u_t = -x*(k*u_xx)_xx"}, [(0, 1, True), (0, 2, True)]),
    "not linear in the flux": ({"equation": "u_t = sin((u^2)_x)"}, []),
    "radial": (STEP | {"radial": 3, "equation": "u_t = div(k*grad(u))"}, [(0, 1, True)]),
    "plane": (STEP | PLANE | {"equation": "u_t = div(k*grad(u))"}, [(0, 1, True), (1, 1, True)]),
    "mixed": (STEP | PLANE | {"equation": "u_t = -(k*u_xy)_xy"}, [(1, 1, True)]),
}


def at_random(graph, symbols, nodes):
    """Each symbol has the same random values in every graph."""
    seeds = [[ord(letter) for letter in repr(symbol)] for symbol in symbols]
    return interpret(graph, nodes, np.array([np.random.default_rng(seed).random(40) for seed in seeds]))


@pytest.mark.parametrize("name", CASES)
def test_the_terms_add_up_to_the_residual(name):
    entries, fluxes = CASES[name]
    problem = made.problem(**entries)
    system = system_of(problem)
    (balance,) = system.balances
    assert sorted((flux.axis, flux.order, flux.is_rough) for flux in balance.fluxes) == fluxes
    nodes = [balance.factor, balance.rest, *(flux.derivatives[-1] for flux in balance.fluxes)]
    factor, *terms = at_random(system.graph, system.symbols, nodes)
    (residual,) = at_random(problem.graph, problem.symbols, [problem.equations[0].residual])
    assert sum(terms) == pytest.approx(factor * residual, abs=1e-12)


def test_a_step_before_a_flux_stays_outside_it():
    system = system_of(made.problem(**CASES["density"][0]))
    (slope,) = system.slopes(system.balances[0].fluxes[0].derivatives[0]).items()
    assert slope[0] == Jet(0, (1, 0), time_column=1)
    assert set(at_random(system.graph, system.symbols, [slope[1]])[0].round(12)) == {-1, -7}
