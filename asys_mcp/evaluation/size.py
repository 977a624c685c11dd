"""How many numbers a candidate holds, given those that its problem states."""

from asys_mcp.evaluation.records import Size
from asys_mcp.expression import Formula
from asys_mcp.expression.complexity import Complexity, measure
from asys_mcp.expression.printing import printed_length
from asys_mcp.problem import Problem


def _measure(problem: Problem, formula: Formula) -> Complexity:
    in_equations = (node.data for node in problem.graph.nodes if node.op == "const")
    ends = (end for stated in problem.domain.ranges for end in stated)
    unknowns = [parameter.offset for parameter in formula.parameters if parameter.name in problem.unknowns]
    return measure(formula, [*problem.constants.values(), *ends, *in_equations], unknowns)


def fitted_constants(problem: Problem, formula: Formula) -> list[float]:
    """The constants that count as fitted numbers."""
    return list(_measure(problem, formula).fitted_constants)


def size_of(problem: Problem, formula: Formula) -> Size:
    counted = _measure(problem, formula)
    numbers = counted.parameters + len(counted.fitted_constants)
    return Size(
        parameters=counted.parameters,
        constants=counted.constants,
        operations=counted.operations,
        numbers=numbers,
        length=printed_length(formula, problem.coordinates, problem.fields),
    )


def describe_size(problem: Problem, formula: Formula, limit: int | None) -> str:
    counted = _measure(problem, formula)
    fitted = counted.fitted_constants
    text = f"Parameters: {counted.parameters}. Operations: {counted.operations}."
    if fitted:
        listed = ", ".join(f"{value:.6g}" for value in fitted[:12]) + (", ..." if len(fitted) > 12 else "")
        text += (
            f" {len(fitted)} constants count as fitted numbers too, being neither simple nor stated by the "
            f"problem: {listed}."
        )
    if limit is not None and counted.parameters + len(fitted) > limit:
        text += f" That passes this run's limit of {limit} numbers, so it ranks below all that keep to it."
    return text
