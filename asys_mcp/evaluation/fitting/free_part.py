"""A formula without its fixed values, which is what a fit sees. So they stay exact, and cost it nothing."""

from collections.abc import Collection
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from asys_mcp.expression import Array, Formula, Graph, Parameter


@dataclass(frozen=True, eq=False)
class FreePart:
    whole: Formula
    formula: Formula
    """The same function, with constants in place of fixed values. A tensor that lost entries is flat."""
    kept: NDArray[np.intp]
    """Where each of its values lies among those of `whole`."""

    @classmethod
    def of(cls, whole: Formula, unknowns: Collection[str] = ()) -> "FreePart":
        """Unknown constants and a layer's weights must stay parameters, so `is_free` marks the fixed ones."""
        stays = ~np.isin(np.arange(len(whole.values)), list(whole.fixed))
        for matrix in whole.graph.matrices:
            stays[matrix] = True
        for parameter in whole.parameters:
            stays[parameter.span] |= parameter.name in unknowns
        if stays.all():
            return cls(whole, whole, np.flatnonzero(stays))
        places: NDArray[np.int64] = np.cumsum(stays) - stays
        source, graph = Graph(), Graph()
        source.nodes, source.matrices = whole.graph.nodes, [places[each] for each in whole.graph.matrices]

        def stand_in(node: int) -> int | None:
            op, _, data = source.nodes[node]
            if op != "param":
                return None
            index = int(data)
            return graph.param(int(places[index])) if stays[index] else graph.const(whole.values[index])

        copies = graph.copy(source, whole.outputs, stand_in)
        parameters = tuple(
            Parameter(p.name, p.shape if stays[p.span].all() else (count,), int(places[p.offset]))
            for p in whole.parameters
            if (count := int(stays[p.span].sum()))
        )
        outputs = tuple(copies[node] for node in whole.outputs)
        formula = Formula(graph, outputs, whole.n_inputs, parameters, whole.values[stays])
        return cls(whole, formula, np.flatnonzero(stays))

    @property
    def is_free(self) -> NDArray[np.bool_]:
        """Which values of `formula` a fit may move."""
        return ~np.isin(self.kept, list(self.whole.fixed))

    def completed(self, theta: Array) -> Array:
        """All values of `whole`, given those of `formula`."""
        values = self.whole.values.copy()
        values[self.kept] = theta
        return values
