"""Trace a module, and check the formula against it."""

import linecache
import math
import re
from contextlib import nullcontext, suppress
from typing import Any, NamedTuple

import numpy as np
import torch

from asys_mcp.expression.formula import MAX_NODES, MAX_PARAMETERS, Formula, Parameter
from asys_mcp.expression.graph import Graph
from asys_mcp.expression.jitter import jittered, scatter
from asys_mcp.expression.operations import Array
from asys_mcp.expression.tracing.calls import Calls
from asys_mcp.expression.tracing.names import Namer
from asys_mcp.expression.tracing.precision import double_precision, widen
from asys_mcp.expression.tracing.reading import with_written_form
from asys_mcp.expression.tracing.recorder import Recorder
from asys_mcp.expression.tracing.refusals import OutOfTime, TraceError
from asys_mcp.expression.tracing.symbols import ROW_BITS, ROW_MASK, TOO_LARGE, Builder, Real

_BATCH = 13
_NETWORK_SIZE = 1000  # In a smaller model every weight is a scalar node, which the native engine prefers.
_MAX_LAYERS = 64
_COPIES = 8


def trace(module: torch.nn.Module, points: Array, n_outputs: int, *, reading: bool = True) -> Formula:
    """The formula that `module` computes. `points`, as `[D, N]`, are samples of its domain.

    Raises TraceError if it is not a formula. An exception in the module's own code passes through. With
    `reading`, the formula also gets the form in which the source wrote it.
    """
    tensors = _trainable(module)
    parameters: list[Parameter] = []
    for name, tensor in tensors.items():
        parameters.append(Parameter(name, tuple(tensor.shape), parameters[-1].span.stop if parameters else 0))
    values = np.concatenate([np.empty(0), *(tensor.numpy().ravel() for tensor in tensors.values())])
    if not np.isfinite(values).all():
        name = next(p.name for p in parameters if not np.isfinite(values[p.span]).all())
        raise TraceError(f"The parameter `{name}` starts at NaN or infinity. Give it a finite first value.")

    blank = Formula(Graph(), (), len(points), tuple(parameters), values)

    def checked(has_autograd: bool) -> _Recorded:
        with torch.set_grad_enabled(has_autograd):
            recorded = _record(module, list(tensors.values()), blank, points, n_outputs)
            _compare(module, list(tensors.values()), recorded, points)
        return recorded

    recorded = None
    if not _may_differentiate(module):
        with suppress(RuntimeError):  # It may need autograd after all, as a hook does.
            recorded = checked(False)
    recorded = recorded or checked(True)
    return with_written_form(module, recorded.formula, points) if reading else recorded.formula


def warm_up() -> None:
    """Pay for the imports that torch makes on first use."""

    class Sample(torch.nn.Linear):
        def forward(self, points: torch.Tensor) -> torch.Tensor:
            u = torch.nn.functional.leaky_relu(super().forward(points)).erf()
            return torch.autograd.grad(u, points, torch.ones_like(u), create_graph=True)[0]

    trace(Sample(1, 1), np.linspace(0, 1, _BATCH)[None], 1)


def _trainable(module: torch.nn.Module) -> dict[str, torch.Tensor]:
    """The parameters' numbers by name. A complex one has a last axis for its two parts."""
    count = sum(p.numel() * (1 + p.is_complex()) for p in module.parameters() if p.requires_grad)
    if count > MAX_PARAMETERS:
        raise TraceError(
            f"The model has {count:,} parameters, and the limit is {MAX_PARAMETERS:,}. Use fewer."
        )
    tensors = {}
    for name, parameter in module.named_parameters():
        parameter.data = widen(parameter.data).clone(memory_format=torch.contiguous_format)
        if parameter.requires_grad:
            label = re.sub(r"[^\w.]|^\.", "_", name)[-100:]
            while label in tensors:
                label += "_"
            tensors[label] = torch.view_as_real(parameter.data) if parameter.is_complex() else parameter.data
    return tensors


def _assign(tensors: list[torch.Tensor], formula: Formula) -> None:
    for tensor, parameter in zip(tensors, formula.parameters, strict=True):
        tensor.copy_(torch.from_numpy(formula.values[parameter.span]).reshape(parameter.shape))


def _batch(points: Array, start: int, size: int) -> torch.Tensor:
    chosen = points.take(range(start, start + size), axis=1, mode="wrap")
    # A copy of a leaf can be differentiated by, and also changed in place.
    return torch.tensor(np.ascontiguousarray(chosen.T), dtype=torch.float64, requires_grad=True).clone()


def _columns(output: Any, size: int, n_outputs: int) -> torch.Tensor:
    """What `forward` returned, as real `[N, K]`."""
    wanted = f"[N, {n_outputs}]"
    if not isinstance(output, torch.Tensor):
        raise TraceError(
            f"`forward` returned a {type(output).__name__}. Return one tensor of shape {wanted}, "
            "joining columns with `torch.stack(columns, dim=1)`."
        )
    columns = output[:, None] if output.dim() == 1 else output
    if columns.is_complex() and columns.dim() == 2:
        columns = torch.view_as_real(columns.resolve_conj()).flatten(1)
    if columns.shape != (size, n_outputs):
        shape = ", ".join("N" if length == size else str(length) for length in output.shape)
        hint = " An [N] and an [N, 1] tensor broadcast to [N, N]." if shape == "N, N" else ""
        raise TraceError(
            f"`forward` returned a {'complex' if output.is_complex() else 'real'} tensor of shape [{shape}] "
            f"for N points. Return a real one of shape {wanted}: a row for each point, and a column for each "
            f"real component.{hint}"
        )
    return columns


def _filename(module: torch.nn.Module) -> str:
    filename = getattr(getattr(module.forward, "__code__", None), "co_filename", "model.py")
    return "model.py" if type(module).__module__ == "model" else filename


def _may_differentiate(module: torch.nn.Module) -> bool:
    """Whether the source has a word of autograd's, which otherwise need not keep every step of a loop."""
    source = "".join(linecache.getlines(_filename(module)))
    return not source or "grad" in source or "backward" in source


class _Recorded(NamedTuple):
    formula: Formula
    guessed: int | None
    """The last line on which an `any()` or `all()` was assumed."""
    needs_widening: bool


def _record(
    module: torch.nn.Module, tensors: list[torch.Tensor], blank: Formula, points: Array, n_outputs: int
) -> _Recorded:
    filename = _filename(module)
    checks: set[int] = set()
    while True:
        _assign(tensors, blank)
        builder = Builder(layers=len(blank.values) > _NETWORK_SIZE)
        recorder = Recorder(builder, filename, checks)
        graph, shadows = builder.graph, recorder.shadows
        namer, calls = Namer(shadows, filename), Calls(recorder)
        batch = _batch(points, 0, _BATCH)
        rows = np.arange(1, _BATCH + 1)[:, None]
        coordinates = np.array([graph.input(i) for i in range(blank.n_inputs)])
        shadows.write(batch, Real(builder, coordinates << ROW_BITS | rows))
        for tensor, parameter in zip(tensors, blank.parameters, strict=True):
            nodes = np.array([graph.param(parameter.offset + i) for i in range(tensor.numel())], np.int64)
            shadows.write(tensor, Real(builder, nodes.reshape(parameter.shape) << ROW_BITS))
        try:
            with double_precision(calls), recorder:
                with namer.watching():
                    output = module(batch)
                columns = _columns(output, _BATCH, n_outputs)
            break
        except OutOfTime:
            if len(graph.nodes) - len(blank.values) > MAX_NODES:  # The size is then the likelier cause.
                raise TraceError(builder.explain(TOO_LARGE)) from None
            raise
        except TraceError:
            raise
        except Exception:
            if recorder.guessed is None:
                raise
            checks.add(recorder.guessed)  # That line checks its input, as in `if bad.any(): raise`.

    result = shadows.read(columns)
    assert isinstance(result, Real)
    if fault := builder.first_fault(result.codes):
        raise TraceError(fault)
    nodes, read_rows = result.codes >> ROW_BITS, result.codes & ROW_MASK
    if (nodes != nodes[0]).any() or ((read_rows != 0) & (read_rows != rows)).any():
        raise TraceError(
            "`forward` treats a point according to its position in the batch, or reads another point's "
            "coordinates. Compute each row of the result from the same row of `points` alone."
        )
    outputs = nodes[0].tolist()
    if len(graph.reachable(outputs)) > MAX_NODES or len(graph.matrices) > _MAX_LAYERS:
        raise TraceError(f"`forward` {TOO_LARGE}")
    names = namer.names(graph, outputs)
    formula = Formula(
        graph, tuple(outputs), blank.n_inputs, blank.parameters, blank.values, names, builder.lines
    )
    lean = Graph()
    return _Recorded(formula.rebuilt(lean, lean.copy(graph, outputs)), recorder.guessed, calls.was_needed)


def _compare(
    module: torch.nn.Module, tensors: list[torch.Tensor], recorded: _Recorded, points: Array
) -> None:
    """Hold the formula to the module, on other points, other batch sizes and other parameter values."""
    formula, guessed, needs_widening = recorded
    rng = np.random.default_rng(0)
    shift = rng.uniform(-0.02, 0.02, len(formula.values)) * (np.abs(formula.values) + 0.1)
    trials = [
        (formula, _BATCH, 101, "on another batch of points"),
        (formula.with_values(formula.values + shift), 0, 32, "once the parameters change"),
        (formula, 0, 2, "on a batch of two points"),
    ]
    for trial, start, size, occasion in trials:
        batch = _batch(points, start, size)
        inputs = batch.detach().numpy().T.copy()
        _assign(tensors, trial)
        with double_precision(None if needs_widening else nullcontext()):
            output = module(batch)
        actual = _columns(output, size, len(formula.outputs)).numpy(force=True).T.astype(np.float64)
        _assign(tensors, formula)
        if (gap := _disagreement(trial, inputs, actual, rng)) > 0:
            suspect = f" See the test of `any()` or `all()` on line {guessed}." if guessed else ""
            raise TraceError(
                f"`forward` is not one fixed formula: {occasion} it differs by {gap:.2g} from what it "
                "computed when it was traced. It must not depend on the batch's size, on earlier calls, on "
                "random numbers or on the clock, nor pass points or parameters through Python lists or NumPy."
                f"{suspect}"
            )


def _disagreement(formula: Formula, inputs: Array, actual: Array, rng: np.random.Generator) -> float:
    """The largest difference that rounding does not explain, or 0."""
    expected = formula(inputs)
    known = np.isfinite(actual) & np.isfinite(expected)  # Admission deals with the rest.
    if not known.any():
        return 0.0
    with np.errstate(all="ignore"):
        gap = np.where(known, np.abs(actual - expected), 0.0)
        allowed = 1e-7 * (np.abs(expected) + np.abs(expected[known]).mean()) + 1e-12
        if (gap > allowed).any():  # Torch and NumPy round differently, and cancellation amplifies that.
            found = jittered(formula.graph, formula.outputs, inputs, formula.values, _COPIES)
            allowed = allowed + 100 * np.array([scatter(found[node]) for node in formula.outputs])
        for _ in range(3):  # Rounding may also put a point on the other side of a switch.
            if not (gap > allowed).any():
                return 0.0
            nudged = formula.with_values(formula.values * (1 + 1e-14 * rng.normal(size=len(formula.values))))
            noise = np.abs(nudged(inputs * (1 + 1e-14 * rng.normal(size=inputs.shape))) - expected)
            allowed = allowed + 100 * np.nan_to_num(noise, nan=math.inf)
    return float(gap.max(where=gap > allowed, initial=0.0))
