"""Checks that a fitted formula is one continuous field whose scores mean what they say.

They read the graph and the equation, and nothing else. The rules of admission live here too.
"""

import numpy as np

from asys_mcp.evaluation.audit.branch import other_branch
from asys_mcp.evaluation.audit.drift import drift
from asys_mcp.evaluation.audit.finiteness import non_finite
from asys_mcp.evaluation.audit.inspection import Inspection
from asys_mcp.evaluation.audit.layers import sudden_switch, thin_layer
from asys_mcp.evaluation.audit.parity import wrong_parity
from asys_mcp.evaluation.audit.probes import ignored_source, tuned
from asys_mcp.evaluation.audit.scan import scan
from asys_mcp.evaluation.audit.tables import table
from asys_mcp.evaluation.audit.vanishing import vanishes
from asys_mcp.evaluation.audit.walls import boundary_layer, many_valued
from asys_mcp.evaluation.records import Scoring
from asys_mcp.expression import Formula
from asys_mcp.problem import Problem
from asys_mcp.problem.binding import Bound


def audit(
    problem: Problem,
    formula: Formula,
    held_out_seed: int,
    scoring: Scoring = "paper",
    bound: Bound | None = None,
) -> list[str]:
    """The failed checks, each as `name: where and why`.

    The paper's scores see less than the strict ones, so more is flagged under them. A `bound` of this formula
    saves taking its derivatives again.
    """
    inspection = Inspection(bound or Bound(problem, formula), scoring)
    with np.errstate(all="ignore"):
        scans = [scan(inspection, column, held_out_seed) for column in range(formula.n_inputs)]
        holes = np.concatenate([lines.holes() for lines in scans], axis=1)
        if reason := non_finite(inspection, holes, held_out_seed):
            return [f"non-finite: {reason}"]
        found = [("vanishes", vanishes(inspection)), ("branch", other_branch(inspection))]
        found.append(("parity", wrong_parity(inspection, moves=(0,))))
        for lines in scans:
            found.append(("jump", jump := thin_layer(inspection, lines)))
            if lines.column == problem.domain.time_column and jump is None:
                found.append(("switch", sudden_switch(inspection, lines)))
        found.append(("drift", drift(inspection, held_out_seed)))
        found.append(("boundary layer", boundary_layer(inspection, held_out_seed)))
        found.append(("many-valued", many_valued(inspection, held_out_seed)))
        found.append(("probes", tuned(inspection, held_out_seed)))
        found.append(("source", ignored_source(inspection)))
        found.append(("table", table(inspection, slack=2)))
    return [f"{name}: {reason}" for name, reason in found if reason]
