"""How many numbers a candidate holds, given those that its problem states."""

from asys_mcp.evaluation.coefficients import data_coefficients
from asys_mcp.evaluation.origins import located
from asys_mcp.evaluation.records import Size
from asys_mcp.expression import Formula
from asys_mcp.expression.complexity import Complexity, measure, prepare
from asys_mcp.expression.printing import printed_length
from asys_mcp.problem import Problem

_MOST_LOCATED = 200


def _stated(problem: Problem) -> list[float]:
    in_equations = (node.data for node in problem.graph.nodes if node.op == "const")
    ends = (end for stated in problem.domain.ranges for end in stated)
    return [*problem.constants.values(), *ends, *in_equations]


def prepare_size(problem: Problem) -> None:
    """Make the tables of numbers that are free in this problem."""
    prepare(_stated(problem))


def _measure(problem: Problem, formula: Formula) -> Complexity:
    unknowns = [parameter.offset for parameter in formula.parameters if parameter.name in problem.unknowns]
    return measure(
        formula,
        _stated(problem),
        unknowns,
        lambda constants: data_coefficients(problem, formula, constants),
    )


def fitted_constants(problem: Problem, formula: Formula) -> list[float]:
    """The constants that count as fitted numbers."""
    return list(_measure(problem, formula).fitted_constants)


def size_of(problem: Problem, formula: Formula, model_py: str | None = None) -> Size:
    """With the source, a counted constant has the line on which it is written."""
    counted = _measure(problem, formula)
    return Size(
        parameters=counted.parameters,
        constants=counted.constants,
        operations=counted.operations,
        numbers=counted.parameters + len(counted.fitted_constants),
        length=printed_length(formula, problem.coordinates, problem.fields),
        counted=tuple(located(counted.fitted_constants[:_MOST_LOCATED], formula, model_py)),
        small_in_table=counted.small_in_table,
    )
