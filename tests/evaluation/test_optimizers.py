"""Every minimizer against known answers, SciPy, and objectives that misbehave."""

from dataclasses import dataclass

import numpy as np
import pytest
from scipy import optimize

from asys_mcp.evaluation.optimizers import (
    MINIMIZERS,
    Settings,
    base,
    line_search,
    quasi_newton,
    within_limits,
)

every_minimizer = pytest.mark.parametrize("name", MINIMIZERS)
second_order = pytest.mark.parametrize("name", ["lbfgs", "bfgs", "lm"])
scalar_losses = pytest.mark.parametrize("name", ["lbfgs", "bfgs", "adam"])
X = np.linspace(0, 1, 30)


class Squares:
    """Residuals given as a function, differentiated exactly by complex steps."""

    def __init__(self, function):
        self.function = function
        self.linearizations = 0

    def residuals(self, theta):
        return np.asarray(self.function(theta), dtype=float)

    def linearize(self, theta):
        self.linearizations += 1
        residuals = self.residuals(theta)
        rows = [np.imag(self.function(theta + 1e-50j * unit)) * 1e50 for unit in np.eye(len(theta))]
        return residuals, np.reshape(rows, (len(theta), len(residuals)))

    def value_and_gradient(self, theta):
        residuals, jacobian = self.linearize(theta)
        return residuals @ residuals, 2 * jacobian @ residuals


@dataclass
class Scalar:
    value_and_gradient: object


def minimize(name, function, start, **settings):
    return MINIMIZERS[name](Squares(function), np.array(start, dtype=float), Settings(**settings))


def rosenbrock(p):
    return np.concatenate([10 * (p[1:] - p[:-1] ** 2), 1 - p[:-1]])


def beale(p):
    return [1.5, 2.25, 2.625] - p[0] * (1 - p[1] ** np.arange(1, 4))


def front(p):
    return p[0] * np.tanh(p[1] * (X - p[2])) - 1.5 * np.tanh(4 * (X - 0.4))


def wood(p):
    valleys = [10 * (p[1] - p[0] ** 2), 1 - p[0], 90**0.5 * (p[3] - p[2] ** 2), 1 - p[2]]
    return [*valleys, 10**0.5 * (p[1] + p[3] - 2), (p[1] - p[3]) / 10**0.5]


def noisy_decay(p):
    return p[0] * np.exp(-p[1] * X) + p[2] - 2 * np.exp(-3 * X) - 0.1 * np.sin(40 * X)


KNOWN = {
    "rosenbrock": (rosenbrock, [-1.2, 1], [1, 1]),
    "beale": (beale, [1, 1], [3, 0.5]),
    "front": (front, [1, 2, 0.5], [1.5, 4, 0.4]),
}
HARD = {
    "wood": (wood, [-3, -1, -3, -1], [1, 1, 1, 1]),
    "long rosenbrock": (rosenbrock, [0] * 20, [1] * 20),
    "brown": (lambda p: [p[0] - 1e6, p[1] - 2e-6, p[0] * p[1] - 2], [1, 1], [1e6, 2e-6]),
    "powell": (
        lambda p: [1e4 * p[0] * p[1] - 1, np.exp(-p[0]) + np.exp(-p[1]) - 1.0001],
        [0, 1],
        [1.0981593e-5, 9.1061467],
    ),
    "wall": (lambda p: [np.exp(40 * p[0]) - 2], [1], [np.log(2) / 40]),
}


@every_minimizer
@pytest.mark.parametrize("problem", KNOWN)
def test_finds_known_minima(name, problem):
    function, start, answer = KNOWN[problem]
    stop = minimize(name, function, start, learning_rate=0.05)
    assert stop.converged
    np.testing.assert_allclose(stop.theta, answer, rtol=1e-4 if name == "adam" else 1e-10)
    assert stop.loss == pytest.approx(np.sum(function(stop.theta) ** 2), abs=0)


@second_order
@pytest.mark.parametrize("problem", HARD)
def test_finds_hard_minima(name, problem):
    function, start, answer = HARD[problem]
    stop = minimize(name, function, start)
    assert stop.converged
    np.testing.assert_allclose(stop.theta, answer, rtol=1e-6)


@every_minimizer
def test_agrees_with_scipy_where_a_residual_remains(name):
    expected = optimize.least_squares(noisy_decay, [1, 1, 0], xtol=1e-15, ftol=1e-15, gtol=1e-15)
    stop = minimize(name, noisy_decay, [1, 1, 0])
    assert stop.converged
    assert stop.loss == pytest.approx(2 * expected.cost, rel=1e-9)
    np.testing.assert_allclose(stop.theta, expected.x, atol=1e-5)


@pytest.mark.parametrize(("name", "method"), [("lbfgs", "L-BFGS-B"), ("bfgs", "BFGS")])
def test_needs_about_as_few_evaluations_as_scipy(name, method):
    ours, theirs = Squares(rosenbrock), Squares(rosenbrock)
    stop = MINIMIZERS[name](ours, np.zeros(10), Settings())
    options = {"gtol": 1e-12} | ({"ftol": 0, "maxcor": 50} if name == "lbfgs" else {})
    expected = optimize.minimize(
        theirs.value_and_gradient, np.zeros(10), jac=True, method=method, options=options
    )
    assert max(stop.loss, expected.fun) < 1e-20
    assert ours.linearizations < 1.5 * theirs.linearizations


@every_minimizer
@pytest.mark.parametrize("scale", [1e-20, 1e20])
def test_the_scale_of_the_loss_does_not_matter(name, scale):
    stop = minimize(name, lambda p: scale * front(p), [1, 2, 0.5], learning_rate=0.05)
    np.testing.assert_allclose(stop.theta, [1.5, 4, 0.4], rtol=1e-4)


@every_minimizer
def test_dead_and_redundant_parameters_stay_near(name):
    stop = minimize(name, lambda p: (p[0] + p[1]) * X - 3 * X + 1e-25 * p[3], [0, 1, 7, 2])
    assert stop.loss < 1e-12
    np.testing.assert_allclose(stop.theta, [1, 2, 7, 2], atol=1e-3)


@every_minimizer
@pytest.mark.parametrize("poison", [np.nan, np.inf])
def test_backs_off_from_values_that_are_not_finite(name, poison):
    met = []

    def function(p):
        if p[0].real > 0.5:
            met.append(p)
            return [poison]
        return [np.exp(8 * p[0]) - np.exp(8 * 0.45)]

    stop = minimize(name, function, [0.0], learning_rate=1.0)
    assert met and stop.converged
    assert stop.theta[0] == pytest.approx(0.45, abs=1e-4)


@every_minimizer
def test_a_bad_gradient_is_avoided_like_a_bad_loss(name):
    class Holed(Squares):
        def linearize(self, theta):
            residuals, jacobian = super().linearize(theta)
            return residuals, jacobian * (np.nan if self.linearizations in (2, 3, 7) else 1)

    stop = MINIMIZERS[name](Holed(front), np.array([1, 2, 0.5]), Settings(learning_rate=0.05))
    np.testing.assert_allclose(stop.theta, [1.5, 4, 0.4], rtol=1e-4)


@every_minimizer
def test_a_wall_before_the_minimum_is_not_convergence(name):
    stop = minimize(name, lambda p: [p[0] - 2 if p[0].real <= 1 else np.nan], [0.0])
    assert not stop.converged
    assert "non-finite" in stop.reason
    assert 0.999 < stop.theta[0] <= 1


@every_minimizer
def test_a_bad_start_has_a_remedy(name):
    stop = minimize(name, lambda p: p * np.nan, [-1.0])
    assert not stop.converged
    assert "starting values; change them" in stop.reason
    assert stop.theta == [-1.0]


@every_minimizer
@pytest.mark.parametrize("start", [[], [1.0]])
def test_nothing_to_do(name, start):
    stop = minimize(name, lambda p: [1.0, *(p - 1)], start)
    assert stop.loss == 1 and stop.converged and stop.reason.startswith("converged: the gradient vanished")


@every_minimizer
def test_steps_are_counted(name):
    stops = [minimize(name, front, [1, 2, 0.5], steps=steps) for steps in range(4)]
    assert list(stops[0].theta) == [1, 2, 0.5]
    assert (np.diff([stop.loss for stop in stops]) < 0).all()
    assert stops[3].reason.startswith(
        "out of steps: the limit of 3 steps was reached while the loss was still"
    )
    assert not stops[3].converged


@every_minimizer
def test_a_loose_tolerance_stops_a_slow_descent(name):
    stop = minimize(name, lambda p: [1.0, (1 + p[0] ** 2) ** -0.05], [1.0], tolerance=0.5)
    assert stop.loss > 1.01 and not stop.is_cut_short


@every_minimizer
def test_the_objectives_exception_passes(name):
    calls = iter(range(20))
    with pytest.raises(StopIteration):
        minimize(name, lambda p: (next(calls), rosenbrock(p))[1], [-1.2, 1])


@every_minimizer
def test_is_deterministic_and_shares_no_array(name):
    class Reusing(Squares):
        gradient, values = np.zeros(2), np.zeros(2)

        def residuals(self, theta):
            self.values[:] = super().residuals(theta)
            return self.values

        def value_and_gradient(self, theta):
            loss, self.gradient[:] = super().value_and_gradient(theta)
            return loss, self.gradient

    start = np.array([-1.2, 1])
    stop = MINIMIZERS[name](Reusing(rosenbrock), start, Settings(steps=10))
    assert list(start) == [-1.2, 1]
    assert list(stop.theta) == list(minimize(name, rosenbrock, start, steps=10).theta)


@scalar_losses
def test_a_loss_may_be_zero_or_negative(name):
    objective = Scalar(lambda p: (p @ p - 2 * p.sum(), 2 * p - 2))
    stop = MINIMIZERS[name](objective, np.zeros(3), Settings())
    assert stop.converged
    assert stop.loss == pytest.approx(-3)


@pytest.mark.parametrize("name", ["lbfgs", "bfgs"])
def test_gets_past_kinks(name):
    objective = Scalar(lambda p: (np.abs(p - X[:5]).sum() + p @ p / 10, np.sign(p - X[:5]) + p / 5))
    stop = MINIMIZERS[name](objective, np.arange(1.0, 6), Settings())
    np.testing.assert_allclose(stop.theta, X[:5], atol=1e-5)


@pytest.mark.parametrize("name", ["bfgs", "lm"])
def test_dense_methods_refuse_a_network(name):
    stop = MINIMIZERS[name](Scalar(lambda p: (p @ p, 2 * p)), np.ones(13_000), Settings())
    assert not stop.converged
    assert "use lbfgs" in stop.reason


@pytest.mark.parametrize("seed", range(5))
@pytest.mark.parametrize("rotated", [False, True])
def test_lm_with_a_condition_of_1e12(seed, rotated):
    random = np.random.default_rng(seed)
    left, right = (np.linalg.qr(random.normal(size=(rows, 8)))[0] for rows in (40, 8))
    scales = np.logspace(0, -12, 8)
    matrix = (left * scales) @ right if rotated else (left @ right) * scales
    answer = random.normal(size=8) / (1 if rotated else scales)
    stop = minimize("lm", lambda p: matrix @ (p - answer), np.zeros(8), steps=100)
    assert stop.converged
    np.testing.assert_allclose(stop.theta, answer, rtol=1e-4)


def test_lm_needs_fewer_linearizations_than_minpack_on_a_sloppy_model():
    def function(p):
        return np.exp(-np.outer(5 * X, np.exp(p))).sum(1) - np.exp(-np.outer(5 * X, [0.5, 1, 2, 4])).sum(1)

    ours, theirs, start = Squares(function), Squares(function), np.array([-2.0, -1.5, 2, 3])
    stop = MINIMIZERS["lm"](ours, start, Settings())
    optimize.least_squares(function, start, lambda p: theirs.linearize(p)[1].T, method="lm", gtol=1e-15)
    np.testing.assert_allclose(np.sort(np.exp(stop.theta)), [0.5, 1, 2, 4], rtol=1e-8)
    assert ours.linearizations < theirs.linearizations


def test_adam_takes_the_steps_of_the_published_rule():
    objective = Squares(rosenbrock)
    theta, mean, square = np.array([-1.2, 1]), 0, 0
    for count in range(1, 11):
        gradient = objective.value_and_gradient(theta)[1]
        mean, square = 0.9 * mean + 0.1 * gradient, 0.999 * square + 0.001 * gradient**2
        theta = theta - 0.01 * mean / (1 - 0.9**count) / (np.sqrt(square / (1 - 0.999**count)) + 1e-8)
    np.testing.assert_allclose(minimize("adam", rosenbrock, [-1.2, 1], steps=10).theta, theta, rtol=1e-12)


def test_limited_memory_agrees_with_scipy_after_it_wraps_around():
    random = np.random.default_rng(0)
    steps = random.normal(size=(11, 6))
    changes = steps * random.uniform(0.5, 2, size=(11, 6))
    inverse = quasi_newton._Limited(6, history=4)
    for step, change in zip(steps, changes, strict=True):
        inverse.update(step, change, expected=1.0)
    scale = steps[-1] @ changes[-1] / (changes[-1] @ changes[-1])
    expected = scale * optimize.LbfgsInvHessProduct(steps[-4:], scale * changes[-4:]).matvec(X[:6])
    np.testing.assert_allclose(inverse.times(X[:6]), expected, rtol=1e-10)


def test_line_search_meets_the_strong_wolfe_conditions():
    random = np.random.default_rng(0)
    objective = Squares(rosenbrock)
    for _ in range(200):
        start = base.evaluate(objective, random.normal(size=3))
        direction = -start.gradient * random.uniform(0.1, 1, 3) * 10 ** random.uniform(-9, 6)
        trial, _ = line_search.search(objective, start, direction)
        slope = start.gradient @ direction
        assert trial.point.loss <= start.loss + line_search.DECREASE * trial.length * slope
        assert abs(trial.point.gradient @ direction) <= -line_search.CURVATURE * slope


def test_lm_does_not_stop_while_its_damping_hides_the_gain():
    basis = np.linalg.qr(np.random.default_rng(0).standard_normal((6, 6)))[0]
    matrix = np.diag([1, 1, 1, 1, 1, 1e-7]) @ basis

    class Sloppy:
        def residuals(self, theta):
            return matrix @ theta

        def linearize(self, theta):
            return matrix @ theta, matrix.T.copy()

    stop = MINIMIZERS["lm"](Sloppy(), basis[-1], Settings())
    assert stop.loss < 1e-20


def limited(name, function, start, limits, **settings):
    """It fails if the function is ever asked beyond the limits."""

    def watched(p):
        assert (limits[0] <= p.real).all() and (p.real <= limits[1]).all()
        return function(p)

    start, limits = np.array(start, dtype=float), np.array(limits, dtype=float)
    return within_limits(MINIMIZERS[name], Squares(watched), start, Settings(**settings), limits)


@every_minimizer
@pytest.mark.parametrize("seed", range(6))
def test_limits_give_the_constrained_minimum_from_any_corner(name, seed):
    random = np.random.default_rng(seed)
    matrix = random.standard_normal((12, 5)) + 2 * random.standard_normal((12, 1))
    target = matrix @ random.uniform(-2, 2, 5)
    limits = [[-1, -1, -1, 0, -np.inf], [1, 1, 1, np.inf, np.inf]]
    best = optimize.lsq_linear(matrix, target, limits, method="bvls")
    stop = limited(name, lambda p: matrix @ p - target, random.choice([-3, 3], 5), limits, learning_rate=0.1)
    np.testing.assert_allclose(stop.theta, best.x, atol=1e-4)
    assert (stop.theta[best.active_mask != 0] == best.x[best.active_mask != 0].round()).all()


@second_order
def test_a_limit_that_is_met_on_the_way_is_left_again(name):
    stop = limited(name, rosenbrock, [-1.2, 1], [[-2, 0.0], [2, 1.01]])
    np.testing.assert_allclose(stop.theta, 1, atol=1e-5)


@every_minimizer
def test_limits_keep_the_count_of_steps_and_may_hold_everything(name):
    assert limited(name, rosenbrock, [-1.2, 1], [[-2, 0.0], [2, 1.01]], steps=3).is_cut_short
    stop = limited(name, lambda p: p - 5, [0.9], [[0], [1]])
    assert stop.theta == [1] and stop.converged


def test_lm_does_not_follow_a_slope_that_is_only_rounding():
    def function(p):
        return noisy_decay(p) + p[3] * (np.sin(9 * X) ** 2 + np.cos(9 * X) ** 2 - 1)

    stop = minimize("lm", function, [1, 1, 0, 1], tolerance=1e-5)
    assert stop.converged and stop.theta[3] == pytest.approx(1, abs=0.1)


def test_lm_solves_for_a_series_with_a_few_jacobians():
    """Fourteen powers have a condition of 1e10, which the normal equations cannot resolve."""
    powers = X[:, None] ** np.arange(14)
    target = 1 / (1 + 9 * X**2)
    series = Squares(lambda p: powers @ p - target)
    stop = MINIMIZERS["lm"](series, np.zeros(14), Settings(tolerance=1e-5, judge=False))
    assert stop.loss == pytest.approx(np.linalg.lstsq(powers, target)[1][0], rel=1e-4)
    assert series.linearizations <= 4


def test_lm_reaches_a_parameter_whose_unit_is_far_from_natural():
    stop = minimize("lm", lambda p: p[0] + p[1] * (1e-6 * X) ** 3 - 1 - X**3, [1, 0], tolerance=1e-5)
    np.testing.assert_allclose(stop.theta, [1, 1e18], rtol=1e-6)


def test_lm_that_is_not_bold_takes_several_steps_along_a_faint_direction():
    def faint(p):
        return np.array([p[0] + p[1] - 1, 1e-4 * (p[1] - p[0] - 1)])

    bold, wary = (minimize("lm", faint, [1, 0], steps=2, bold=bold).theta[1] for bold in (True, False))
    assert wary < 0.1 and bold > 0.9
