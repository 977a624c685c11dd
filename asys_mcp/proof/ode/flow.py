"""A problem in time alone as a system of first order, y' = f(t, y)."""

import numpy as np

from asys_mcp.expression import Array, differentiate
from asys_mcp.problem.model import Jet
from asys_mcp.proof.records import Unproved
from asys_mcp.proof.setting import Setting

_MOST_STATES = 10


class Flow:
    """The state holds each component and, at second order, its velocity. Nodes read it as `inputs`."""

    def __init__(self, setting: Setting) -> None:
        self.setting, graph, problem = setting, setting.graph, setting.problem
        if setting.stated.is_family:
            raise Unproved("The theorem for ODEs covers one problem, and this is a family. Certify a member.")
        orders = [each.order for each in problem.evolution]
        self.jets = [
            Jet.of(problem.domain, c, time=k) for c, order in enumerate(orders) for k in range(order)
        ]
        if len(self.jets) > _MOST_STATES:
            raise Unproved(
                f"The state has {len(self.jets)} entries, and the proof covers up to {_MOST_STATES}."
            )
        self.inputs = [graph.supplied() for _ in self.jets]
        state = dict(zip(self.jets, self.inputs, strict=True))
        self.rates: list[int] = []
        for i, jet in enumerate(self.jets):
            if jet.time_order + 1 < orders[jet.component]:
                self.rates.append(self.inputs[i + 1])
            else:
                rate = problem.evolution[jet.component].rate
                setting.refuse_steps_in_fields(rate, "The equation")
                self.rates += setting.lowered([rate], state.__getitem__)
        columns = [differentiate(graph, self.rates, {node: graph.one}) for node in self.inputs]
        self.jacobian = [entry for row in zip(*columns, strict=True) for entry in row]
        """Row by row."""
        data = [node for each in problem.evolution for node in each.initial]
        self.initial = setting.lowered(data, on=[setting.region.start])
        self.alpha = 1 / setting.domain.evolving.length
        """The theorem's α. Any positive number serves."""
        highest = {Jet.of(problem.domain, c, time=order): graph.supplied() for c, order in enumerate(orders)}
        residuals = setting.lowered(
            [each.residual for each in problem.equations], (state | highest).__getitem__
        )
        self.masses = [differentiate(graph, residuals, {node: graph.one}) for node in highest.values()]
        """The columns of the matrix that multiplies the highest derivatives in the equations as stated."""

    def sampled(self, times: Array, states: Array) -> tuple[Array, Array]:
        """f and its Jacobian, as `[point, i]` and `[point, i, j]`, at states `[point, i]`."""
        size = len(self.jets)
        found = self.setting.graph.sampled([*self.rates, *self.jacobian], np.vstack([times, states.T])).T
        return found[:, :size], found[:, size:].reshape(-1, size, size)
