"""Keep the error equation parabolic where a diffusivity vanishes or dips below zero.

A term a(u) u_xx degenerates at a free boundary, which moves at a speed of about |a_x|. It runs backward
wherever a formula or a Newton iterate undershoots. On the error alone, a is replaced by max(|a|, h |a_x| / 4)
in a cell of width h, which is half the viscosity of upwinding. That leaves the defect as it is, and vanishes
with h.
"""

import numpy as np

from asys_mcp.evaluation.scoring.strict.splines.form import Form
from asys_mcp.evaluation.scoring.strict.splines.mesh import Mesh
from asys_mcp.expression import Array


def add_viscosities(form: Form, mesh: Mesh, rows: Array) -> None:
    """Fill in the rows of the form's diffusions.

    At each time, the floor is that of the steepest such cell.
    """
    for term in form.diffusions:
        values = np.nan_to_num(form.values([term.diffusivity], rows)[0], posinf=0, neginf=0)
        values = mesh.cells[term.column].by_cell(np.moveaxis(values, term.column + 1, -1))
        spans = np.ptp(values, axis=-1)
        degenerate = np.where(values.min(axis=-1) < spans, spans, 0)
        floors = degenerate.reshape(len(values), -1).max(axis=1) / 4
        rows[form.index(term.floor)] = floors.reshape(-1, *[1] * len(mesh.cells))
        rows[form.index(term.own)] = form.values([term.curvature], rows)[0]
