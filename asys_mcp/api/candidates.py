"""A candidate, as a user of Python sees it: a function of arrays, with its scores and its printed forms."""

import textwrap
from collections.abc import Callable
from dataclasses import replace
from functools import cached_property
from typing import TYPE_CHECKING, Any, Literal

from numpy.typing import ArrayLike

from asys_mcp import population
from asys_mcp.api import HELD_OUT_SEED, display
from asys_mcp.api.arrays import OnArrays
from asys_mcp.api.problems import Problem
from asys_mcp.errors import AsysError
from asys_mcp.evaluation.exports import exported
from asys_mcp.evaluation.records import ConfidenceInterval, Estimate, Result, Scoring, Size, Sources, Status
from asys_mcp.evaluation.starting_values import starting_from
from asys_mcp.expression import Formula
from asys_mcp.expression.printing import FORMATS, Format
from asys_mcp.expression.printing.latex import latex_math
from asys_mcp.expression.printing.outline import Outline
from asys_mcp.population.remarks import edit_warning, warning
from asys_mcp.search.workspaces import files_of
from asys_mcp.text import printable

if TYPE_CHECKING:
    import sympy

    from asys_mcp.evaluation.explain import Explanation
    from asys_mcp.proof.records import Certificate
    from asys_mcp.validation import Validation
    from asys_mcp.validation.references import OnProgress

Say = Callable[[str], None]
"""Hears a line about the progress now and then. `print` will do."""

_HEADER_WIDTH = 100


def listener(progress: Callable[..., None] | bool | None) -> Callable[..., None]:
    """The function that hears of the progress. True stands for `print`."""
    if callable(progress):
        return progress
    if not isinstance(progress, bool | None):
        raise AsysError(f"`progress` cannot be {progress!r}. Give True, or a function that takes a line.")
    return print if progress else lambda *_: None


class NotScored(AsysError):
    """A candidate broke a rule, failed, or still waits for its fit. So it has no fitted formula."""

    candidate: "Candidate"


class Candidate:
    """A formula with its fitted values. Call it on numbers or arrays, as in `u(x, t)`.

    `estimate` says how far to believe it. `evaluate` makes one, and a run holds many.
    """

    _remedy = _edited = ""

    def __init__(
        self, name: str, problem: Problem, scoring: Scoring, sources: Sources, result: Result
    ) -> None:
        self.name, self.problem, self.scoring = name, problem, scoring
        self.sources = sources
        self.result: Result | None = result
        """All that its evaluation found, such as `result.fit` and `result.diagnostics`."""

    def __call__(self, /, *coordinates: ArrayLike, **named: ArrayLike) -> Any:
        """The values at `problem.coordinates`, which go by position or by name and are broadcast.

        A complex field gives complex numbers, and several fields give a tuple. A point outside the domain
        gives a warning.
        """
        return self._on_arrays(coordinates, named)

    # What its evaluation found

    @property
    def status(self) -> Status | Literal["pending"]:
        """Only one that is `scored` has a formula."""
        return self.result.status if self.result else "pending"

    @property
    def reason(self) -> str:
        """Why it was rejected, or failed."""
        return self.result.reason if self.result else ""

    @property
    def losses(self) -> dict[str, float]:
        """By name. Under strict scoring, `physics` is the estimated relative error."""
        return dict(self.result.scores.get(self.scoring, {})) if self.result else {}

    @property
    def estimate(self) -> Estimate | None:
        """The `relative` L2 error by the equation alone, whether that is `trusted`, and else `why` not.

        It is None if the candidate was not scored, or was stored before there was such an estimate.
        """
        return self.result.estimate if self.result else None

    @property
    def flags(self) -> list[str]:
        """The audits that it failed."""
        return list(self.result.flags) if self.result else []

    @property
    def size(self) -> Size:
        """Its `length` as printed, and its fitted `numbers`."""
        return self.result.size if self.result else Size()

    @property
    def values(self) -> dict[str, Any]:
        """Each parameter and unknown constant by name, as a number or as nested lists."""
        return self.formula.named_values() | self.unknowns

    @property
    def unknowns(self) -> dict[str, float]:
        """The fitted values of the problem's unknown constants."""
        return dict(self.scored().unknowns)

    @property
    def intervals(self) -> dict[str, ConfidenceInterval]:
        """A confidence interval for each unknown constant, if the problem has observations."""
        return dict(self.scored().intervals)

    def scored(self) -> Result:
        """The result. It raises `NotScored`, with the reason, unless there is a fitted formula."""
        result = self.result
        if result is None or result.status != "scored" or result.formula is None:
            state = f"{result.status}: {result.reason}" if result else "is still waiting for its fit."
            state = f"was {state}" if self.status == "rejected" else state
            message = f"Only a scored candidate has a fitted formula, and {self.name} {state}{self._remedy}"
            error = NotScored(printable(message))
            error.candidate = self
            raise error
        return result

    # The formula

    @cached_property
    def formula(self) -> Formula:
        """The graph, for the functions of `asys_mcp.expression`."""
        data = self.scored().formula
        assert data
        return Formula.from_data(data)

    @cached_property
    def _on_arrays(self) -> OnArrays:
        return OnArrays(self.problem.model, self.formula)

    @cached_property
    def symbols(self) -> "tuple[sympy.Symbol, ...]":
        """SymPy's real symbols for the coordinates, in the order of a call."""
        import sympy

        outline = self._outline("program")
        return tuple(sympy.Symbol(symbol.identifier, real=True) for symbol in outline.coordinates)

    def sympy(self) -> "sympy.Expr | sympy.Tuple":
        """The formula in `symbols` alone, with its values in full. Several fields give a `Tuple`.

        `sympy.lambdify(u.symbols, u.sympy())` is the same function as `u`.
        """
        return self._sympy

    @cached_property
    def _sympy(self) -> Any:
        module: dict[str, Any] = {}
        exec(exported(self.problem.model, self.formula, "sympy"), module)
        return module["expression"]

    def latex(self) -> str:
        """The formula, its definitions and its values as one `aligned` block, without dollar signs."""
        return latex_math(self._outline())

    def export(self, format: Format = "text", steps: bool = False) -> str:
        """What `asys-mcp export` prints: `text`, a `latex` document, or a `numpy`, `torch` or `sympy` module.

        `steps` asks for every step of the arithmetic that was scored.
        """
        if format not in FORMATS:
            raise AsysError(f"There is no format {format!r}. Choose from {', '.join(FORMATS)}.")
        result, mark = self.scored(), "%" if format == "latex" else "#"
        doubt = "" if result.trusted else warning(result, self.scoring)
        formula = replace(self.formula, written=None) if steps else self.formula
        lines = textwrap.wrap(printable(f"{doubt} {self._edited}".strip()), _HEADER_WIDTH)
        head = "".join(f"{mark} {line}\n" for line in lines)
        return head + exported(self.problem.model, formula, format)

    def files(self, fitted: bool = False) -> dict[str, str]:
        """`model.py` and its other files. With `fitted`, `config.yaml` starts from the fitted values."""
        return files_of(starting_from(self.formula.named_values(), self.sources) if fitted else self.sources)

    # Second opinions

    def validate(self, progress: "OnProgress | bool | None" = None) -> "Validation":
        """Measure the error against a reference solution, which is computed and kept in the home."""
        from asys_mcp.validation import validate

        return validate(self.problem.folder, self.formula, self.problem.home, listener(progress))

    def certify(self, budget: float = 100, progress: Say | bool | None = None) -> "Certificate":
        """Prove bounds on the `residual` and, where a theorem applies, the `error`, in `budget` seconds."""
        from asys_mcp.proof.certify import certify

        return certify(self.problem.model, self.formula, budget, listener(progress))

    def explain(self, budget: float = 120, progress: Say | bool | None = None) -> "Explanation":
        """Find its determined digits, simple fractions and power laws, in `budget` seconds."""
        from asys_mcp.evaluation.explain import explain

        is_flagged, say = bool(self.scored().flags), listener(progress)
        return explain(
            self.problem.model, self.formula, HELD_OUT_SEED, is_flagged=is_flagged, seconds=budget, say=say
        )

    # Display

    def _outline(self, style: Literal["typeset", "program"] = "typeset") -> Outline:
        return Outline(self.formula, self.problem.coordinates, self.problem.model.fields, style)

    @property
    def _title(self) -> str:
        return f"Candidate {self.name} of {self.problem.name}"

    @property
    def _verdict(self) -> list[str]:
        return [*display.verdict(self.result), *filter(None, [self._edited])]

    def __repr__(self) -> str:
        return display.bracketed(f"{self._title}. {' '.join(self._verdict)}")

    def __str__(self) -> str:
        formula = [exported(self.problem.model, self.formula, "text")] if self.status == "scored" else []
        return printable("".join(formula) + "\n".join(self._verdict))

    def _repr_latex_(self) -> str | None:
        return display.formula_latex(self._outline(), self._verdict) if self.status == "scored" else None

    def _repr_html_(self) -> str:
        outline = self._outline() if self.status == "scored" else None
        return display.candidate_html(self._title, outline, self._verdict)

    def __getstate__(self) -> dict[str, Any]:
        """What is cached is made again, in another process say."""
        return {name: value for name, value in vars(self).items() if name not in ("_sympy", "_on_arrays")}


class StoredCandidate(Candidate):
    """A candidate of a run. Its files and its formula are read when they are first needed."""

    _remedy = "\nGive a scored candidate."

    def __init__(self, id: str, run: population.Run, problem: Problem, store: population.Store) -> None:
        self.id = self.name = id
        self.problem, self.scoring = problem, run.settings.scoring
        self._run, self._store = run, store

    @cached_property
    def record(self) -> population.Candidate:
        """All that the population holds of it."""
        return self._store.candidate(self.id, self._run)

    @property
    def sources(self) -> Sources:  # type: ignore[override]
        return self.record.sources

    @property
    def result(self) -> Result | None:  # type: ignore[override]
        return self.record.result

    @property
    def _edited(self) -> str:  # type: ignore[override]
        return edit_warning(self._run, self.problem.home)

    @property
    def parent(self) -> str | None:
        """The id of the candidate from which it was derived."""
        return self.record.parent

    @property
    def worker(self) -> str:
        return self.record.worker

    @property
    def note(self) -> str:
        """What its worker said of it."""
        return self.record.note

    def validate(self, progress: "OnProgress | bool | None" = None) -> "Validation":
        from asys_mcp.validation import validate_candidate

        self.scored()
        return validate_candidate(self.record, self.problem.home, listener(progress))

    def explain(self, budget: float = 120, progress: Say | bool | None = None) -> "Explanation":
        """It is also compared with the other candidates of its run."""
        from asys_mcp.console.peers import explain_candidate

        self.scored()
        return explain_candidate(self._store, self.record, budget, listener(progress))
