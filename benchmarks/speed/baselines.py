"""What the native engine is compared with: `model.py` under nested autograd, and JAX."""

import time
from collections.abc import Callable
from typing import Any

import numpy as np
import torch
from torch import Tensor

from asys_mcp.evaluation.fitting.context import Fit
from asys_mcp.evaluation.fitting.objective import Objective
from asys_mcp.expression import Array
from benchmarks.speed.cases import Case


def _residual(fit: Fit, points: Any, z: Tensor, u: Tensor) -> Tensor:
    """Each equation, written out plainly. `z` holds the coordinates, and `u` the first component."""

    def d(f: Tensor) -> Tensor:
        return torch.autograd.grad(f.sum(), z, create_graph=True)[0].T

    if fit.problem.name == "nls":
        p, q = u
        (p_x, p_t), (q_x, q_t), density = d(p), d(q), p**2 + q**2
        return torch.stack([d(p_x)[0] / 2 + density * p - q_t, d(q_x)[0] / 2 + density * q + p_t])
    (u_x, *others, u_t), r = d(u), z.detach()[:, 0]
    match fit.problem.name:
        case "allen_cahn_2d":
            return u_t - fit.constants["eps"] ** 2 * (d(u_x)[0] + d(others[0])[1]) - u + u**3
        case "keller_segel":
            return u_t - d(u_x)[0] - u_x * (1 + fit.apply("mass", u, points)) / r - u**2
        case "graveleau":
            return u_t - u * (d(u_x)[0] + u_x / r) - u_x**2
        case _:
            strain = fit.apply("hilbert", u, points)
            return u_t + fit.constants["a"] * fit.apply("antiderivative", strain, points) * u_x - strain * u


class EagerFit(Fit):
    """A fit whose field and residual come from running the module.

    The initial and boundary errors still come from kernels, which favours this baseline.
    """

    _latest: tuple[Any, Any, Tensor, Tensor] | None = None

    def _run(self, points: Any) -> tuple[Tensor, Tensor]:
        if self._latest is None or self._latest[0] is not self.tape or self._latest[1] is not points:
            z = points.coordinates.clone().requires_grad_()
            u = torch.func.functional_call(self.config["case"].module, self.params, (z,))
            self._latest = self.tape, points, z, u.reshape(len(z), -1).T.squeeze(0)
        return self._latest[2:]

    def u(self, points: Any, derivative: str = "") -> Tensor:
        return super().u(points, derivative) if derivative else self._run(points)[1]

    def residual(self, points: Any) -> Tensor:
        return _residual(self, points, *self._run(points))


def eager_lbfgs(objective: Objective, start: Array, budget: float) -> tuple[float, float]:
    """The least loss that torch's L-BFGS reaches, and the CPU seconds until it stalls or the budget ends."""
    theta, best, began = torch.tensor(start, requires_grad=True), np.inf, time.process_time()
    optimizer = torch.optim.LBFGS(
        [theta], history_size=50, tolerance_grad=0, tolerance_change=0, line_search_fn="strong_wolfe"
    )

    def closure() -> Tensor:
        nonlocal best
        if time.process_time() > began + budget:
            raise TimeoutError
        loss, gradient = objective.value_and_gradient(theta.detach().numpy())
        best, theta.grad = min(best, loss), torch.from_numpy(gradient)
        return torch.tensor(loss, dtype=torch.float64)

    try:
        before = None
        while before != best:
            before = best
            optimizer.step(closure)
    except TimeoutError:
        pass
    return best, time.process_time() - began


def jax_allen_cahn(case: Case, coordinates: Array) -> Callable[[Array], tuple[float, Array]]:
    """The mean square residual and its gradient under `jit`, with forward derivatives by the coordinates."""
    import jax
    import jax.numpy as jnp

    jax.config.update("jax_enable_x64", True)
    graph, (output,) = case.formula.graph, case.formula.outputs
    names = {"sub": "subtract", "mul": "multiply", "div": "divide", "neg": "negative"}

    def field(theta: Any, *axes: Any) -> Any:
        values: dict[int, Any] = {}
        for node in graph.reachable([output]):
            op, args, data = graph.nodes[node]
            operands = [values[arg] for arg in args]
            if not args:
                values[node] = data if op == "const" else (axes if op == "input" else theta)[int(data)]
            elif op == "pow" and graph.value(args[1]) in range(9):
                values[node] = operands[0] ** int(operands[1])
            else:
                library = jax.nn if op in ("sigmoid", "softplus") else jnp
                values[node] = getattr(library, names.get(op, op))(*operands)
        return values[output]

    def loss(theta: Any, x: Any, y: Any, t: Any) -> Any:
        def d(f: Callable[[Any], Any]) -> Callable[[Any], Any]:
            return lambda z: jax.jvp(f, (z,), (jnp.ones_like(z),))[1]

        laplacian = d(d(lambda z: field(theta, z, y, t)))(x) + d(d(lambda z: field(theta, x, z, t)))(y)
        u, u_t = field(theta, x, y, t), d(lambda z: field(theta, x, y, z))(t)
        return jnp.mean((u_t - case.problem.constants["eps"] ** 2 * laplacian - u + u**3) ** 2)

    compiled, axes = jax.jit(jax.value_and_grad(loss)), [jnp.asarray(row) for row in coordinates]

    def value_and_gradient(theta: Array) -> tuple[float, Array]:
        value, gradient = compiled(theta, *axes)
        return float(value), np.asarray(gradient)

    return value_and_gradient
