"""Checks that a fitted formula is one continuous field whose scores mean what they say.

They read the graph and the equation, and nothing else. The rules of admission live here too.
"""

import numpy as np

from asys_mcp.evaluation.audit.anatomy import Anatomy
from asys_mcp.evaluation.audit.drift import drift
from asys_mcp.evaluation.audit.finiteness import non_finite
from asys_mcp.evaluation.audit.layers import boundary_layer, sudden_switch, thin_layer
from asys_mcp.evaluation.audit.probes import tuned
from asys_mcp.evaluation.audit.scan import scan
from asys_mcp.evaluation.audit.tables import table
from asys_mcp.expression import Formula
from asys_mcp.problem import Problem


def audit(problem: Problem, formula: Formula, held_out_seed: int) -> list[str]:
    """The failed checks, each as `name: where and why`."""
    anatomy = Anatomy(problem, formula)
    with np.errstate(all="ignore"):
        scans = [scan(anatomy, axis, held_out_seed) for axis in range(formula.n_inputs)]
        holes = np.concatenate([lines.holes() for lines in scans], axis=1)
        if reason := non_finite(anatomy, holes, held_out_seed):
            return [f"non-finite: {reason}"]
        found = [("jump", thin_layer(anatomy, lines)) for lines in scans]
        if problem.horizon is not None and found[-1][1] is None:
            found.append(("switch", sudden_switch(anatomy, scans[-1])))
        found.append(("drift", drift(anatomy, held_out_seed)))
        found.append(("boundary layer", boundary_layer(anatomy, held_out_seed)))
        found.append(("probes", tuned(anatomy.bound, held_out_seed)))
        found.append(("table", table(anatomy, slack=2)))
    return [f"{name}: {reason}" for name, reason in found if reason]
