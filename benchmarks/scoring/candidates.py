"""Varied candidates for the study: model-written families, in four sizes, each fitted in four ways.

They are our own code, so they are traced and fitted in this process. No fit sees a reference.
"""

from collections.abc import Callable, Iterator
from pathlib import Path

import numpy as np

from asys_mcp.domain.points import scatter
from asys_mcp.evaluation.confined import trace_entry
from asys_mcp.evaluation.fitting.context import Fit
from asys_mcp.evaluation.fitting.default_loss import DEFAULT_LOSSES
from asys_mcp.evaluation.fitting.driver import Driver
from asys_mcp.evaluation.fitting.messages import FitReply, FitRequest
from asys_mcp.evaluation.fitting.plan import Plan, Stage
from asys_mcp.expression import Formula, FormulaData
from asys_mcp.problem import Problem

FAMILIES = Path(__file__).parent / "families"


DEFAULT_LOSS = DEFAULT_LOSSES["strict"]
RECIPES = {
    "default loss, 12 lm steps": (DEFAULT_LOSS, Stage(method="lm", steps=12)),
    "plain loss, 25 lm steps": (Fit.plain_loss, Stage(method="lm", steps=25)),
    "plain loss, 3 lm steps": (Fit.plain_loss, Stage(method="lm", steps=3)),
    "plain loss, 30 lbfgs steps": (Fit.plain_loss, Stage(method="lbfgs", steps=30)),
}


def traced(problem: Problem, family: str, size: int) -> Formula:
    request = {
        "model_py": (FAMILIES / problem.name / f"{family}.py").read_text("utf-8"),
        "config": {"size": size},
        "points": scatter(problem.domain, 256, 0).coordinates.tolist(),
        "n_outputs": len(problem.components),
    }
    return Formula.from_data(FormulaData.model_validate(trace_entry.run(request, print)["formula"]))


def fit(problem: Problem, formula: Formula, stages: list[Stage], loss: Callable = DEFAULT_LOSS) -> FitReply:
    request = FitRequest(
        problem=problem.source,
        formula=formula.to_data(),
        loss_py="",
        optim_py="",
        config={},
        budget=3600,
        engine="native",
    )
    return Driver(request, loss, Plan(stages=stages), lambda _: None).run()


def candidates(problem: Problem) -> Iterator[tuple[dict[str, object], Formula]]:
    """Each fitted formula with its labels. All fits of one formula fall into the same half."""
    for index, path in enumerate(sorted((FAMILIES / problem.name).glob("*.py"))):
        for size in range(1, 5):
            formula = traced(problem, path.stem, size)
            half = "report" if (index + size) % 2 else "choose"
            for recipe, (loss, stage) in RECIPES.items():
                labels = {"family": path.stem, "size": size, "recipe": recipe, "half": half}
                yield labels, formula.with_values(np.array(fit(problem, formula, [stage], loss).values))
