"""Which index of an array runs along which axis."""

import itertools

import numpy as np
import pytest
from scipy.io import savemat

from asys_mcp.errors import AsysError
from tests.datafiles.samples import HEAT, mat73, npz, read
from tests.problem.made import problem

S = np.linspace(0, 1, 17)
CENTRES = (S[1:] + S[:-1]) / 2


def plate(*boundary, axes="xy", **entries):
    domain = {name: [0, 1] for name in axes}
    return problem(
        **{"domain": domain, "equation": "laplace(u) = 1", "initial": None} | entries, boundary=[*boundary]
    )


def mode(x, y):
    return np.sin(np.pi * x) * np.sin(2 * np.pi * y)


def ramp(x, y):
    return x * np.sin(np.pi * y)


CLAMPED, RAMP = plate("u = 0"), plate("u = x*sin(pi*y)")


def on(truth, *lines):
    """With the indices in the order of the coordinates."""
    return truth(*np.meshgrid(*lines, indexing="ij"))


def notes_if_right(truth, path, stated, **keys):
    samples = read(path, stated, 10**5, **keys)
    assert np.allclose(samples.values, truth(*samples.points), rtol=0, atol=1e-6)
    return "; ".join(samples.notes)


def test_a_square_grid_that_nothing_settles_is_asked_about(tmp_path):
    path = npz(tmp_path, x=S, y=S, u=mode(*np.meshgrid(S, S)))
    with pytest.raises(AsysError, match=r"\(17, 17\).*`data: \{file: d.npz, order: \[y, x\]\}`"):
        read(path, CLAMPED)
    assert notes_if_right(mode, path, CLAMPED, order=["y", "x"]) == ""


@pytest.mark.parametrize("indexing", ["xy", "ij"])
def test_the_file_settles_it(tmp_path, indexing):
    x, y = np.meshgrid(S, S[::-1], indexing=indexing)
    for places in (
        {"x": x, "y": y},
        {"x": x, "y": S[::-1]},
        {"x": S, "y": S[::-1], "X": x, "Y": y},
        {"x": S, "y": S[::-1], "axis_order": ["y", "x"] if indexing == "xy" else ["x", "y"]},
    ):
        notes_if_right(mode, npz(tmp_path, **places, u=mode(x, y)), CLAMPED)


def test_rows_and_columns_settle_it_only_where_matlab_would_agree(tmp_path):
    u = mode(*np.meshgrid(S, S))
    assert "broadcast" in notes_if_right(mode, npz(tmp_path, x=S[None], y=S[:, None], u=u), CLAMPED)
    with pytest.raises(AsysError, match="is open"):
        read(npz(tmp_path, x=S[:, None], y=S[None], u=u), CLAMPED)
    with pytest.raises(AsysError, match="is open"):
        read(npz(tmp_path, x=S[None, 4:9], t=S[4:9, None], u=u[4:9, 4:9]), HEAT)
    notes_if_right(ramp, npz(tmp_path, x=S[:, None], y=S[None], u=ramp(*np.meshgrid(S, S))), RAMP)
    x, y, z = np.meshgrid(S, S, S, sparse=True)
    path = npz(tmp_path, x=x, y=y, z=z, u=mode(x, y) * z * (1 - z))
    notes_if_right(lambda x, y, z: mode(x, y) * z * (1 - z), path, plate("u = 0", axes="xyz"))


def test_matlab_s_rows_and_columns_settle_nothing_and_its_indices_are_its_own(tmp_path):
    arrays = {"x": S[None], "y": S[:, None], "u": on(mode, S, S)}
    for write in (lambda: savemat(tmp_path / "d.mat", arrays), lambda: mat73(tmp_path, **arrays)):
        write()
        with pytest.raises(AsysError, match="is open"):
            read(tmp_path / "d.mat", CLAMPED)
        notes_if_right(mode, tmp_path / "d.mat", CLAMPED, order="x, y")


CONDITIONS = {
    "values": (ramp, "-pi^2*u", ["u = x*sin(pi*y)"]),
    "slopes": (
        lambda x, y: np.cos(np.pi * x) * np.sin(np.pi * y),
        "-2*pi^2*u",
        ["u_x = 0 at x = 0, 1", "u = 0 at y = 0, 1"],
    ),
    "fluxes alone": (lambda x, y: x**2 + 0 * y, "2", ["u_x = 2*x at x = 0, 1", "u_y = 0 at y = 0, 1"]),
    "robin": (
        lambda x, y: np.exp(-2 * x) * (1 + y),
        "4*u",
        ["u_x + 2*u = 0 at x = 0, 1", "u_y*(1 + y) = u at y = 0, 1"],
    ),
    "a seam": (lambda x, y: np.sin(2 * np.pi * x) + 3 * y**3, "18*y - 4*pi^2*sin(2*pi*x)", ["periodic in x"]),
    "a large offset": (
        lambda x, y: 300 + 1e-3 * ramp(x, y),
        "pi^2*(300 - u)",
        ["u = 300 + 0.001*x*sin(pi*y)"],
    ),
}


@pytest.mark.parametrize("kind", CONDITIONS)
def test_the_conditions_settle_it_and_say_so(tmp_path, kind):
    truth, source, boundary = CONDITIONS[kind]
    stated = plate(*boundary, equation=f"laplace(u) = {source}")
    for (x, y), swap in itertools.product([(S, S), (CENTRES, CENTRES[::-1]), (S[:-1], S[1:])], (False, True)):
        values = on(truth, x, y)
        notes = notes_if_right(truth, npz(tmp_path, x=x, y=y, u=values.T if swap else values), stated)
        assert notes.startswith(
            f"`u` was read as {'[y, x]' if swap else '[x, y]'}, since the other orders miss `"
        )


@pytest.mark.parametrize(
    ("line", "stated"),
    [
        (np.linspace(0.3, 0.7, 17), RAMP),
        (S, plate("u = 5")),
        (S, plate("u = a*x*sin(pi*y)", unknowns={"a": 1})),
    ],
    ids=["far from the walls", "missed either way", "an unknown constant"],
)
def test_conditions_that_do_not_decide_clearly_decide_nothing(tmp_path, line, stated):
    with pytest.raises(AsysError, match="is open"):
        read(npz(tmp_path, x=line, y=line, u=on(ramp, line, line)), stated)


def test_a_constant_counts_where_its_true_value_is_known(tmp_path):
    stated = plate("u = a*x*sin(pi*y)", unknowns={"a": 3})
    assert notes_if_right(ramp, npz(tmp_path, x=S, y=S, u=on(ramp, S, S).T), stated, unknowns={"a": 1})


def test_a_layer_that_the_grid_misses_is_no_evidence(tmp_path):
    """Read the other way round, these data would begin at zero, as the true ones do only at t = 0."""
    stated = problem(equation="u_t = 1000*(sin(pi*x) - u)", initial="u = 0", boundary=None)
    values = on(lambda x, t: np.sin(np.pi * x) * (1 - np.exp(-1000 * t)), CENTRES, CENTRES)
    with pytest.raises(AsysError, match="is open"):
        read(npz(tmp_path, x=CENTRES, t=CENTRES, u=values), stated)
    assert not read(tmp_path / "d.npz", stated, order="x t").notes


def layered(x, y):
    return (1 - np.exp(-100 * x) - np.exp(-100 * (1 - x))) * (1 - 0.9 * np.cos(2 * np.pi * y))


@pytest.mark.parametrize("equation", ["u - 1e-4*u_xx = 1 - 0.9*cos(2*pi*y)", "u = a*u_xx"])
def test_layers_on_opposite_walls_do_not_turn_the_grid(tmp_path, equation):
    """Read the other way round, these data would meet all four conditions."""
    unknowns = {"a": 1} if "a" in equation else {}
    stated = plate("u = 0 at x = 0, 1", "u_y = 0 at y = 0, 1", equation=equation, unknowns=unknowns)
    x, y = np.meshgrid(CENTRES, CENTRES)
    path = npz(tmp_path, x=CENTRES, y=CENTRES, u=layered(x, y))
    with pytest.raises(AsysError, match="is open"):
        read(path, stated)
    assert notes_if_right(layered, path, stated, order="y x") == ""
    assert notes_if_right(layered, npz(tmp_path, x=x, y=y, u=layered(x, y)), stated) == ""


def test_an_estimate_only_remarks_on_the_key_and_on_the_file_s_coordinates(tmp_path):
    x, y = np.meshgrid(CENTRES, CENTRES)
    stated = plate("u = x*sin(pi*y)", equation="laplace(u) = -pi^2*u")
    for places, order in (({"x": x, "y": y}, None), ({"x": CENTRES, "y": CENTRES}, "y x")):
        path = npz(tmp_path, **places, u=ramp(y, x))
        assert "by estimate" in notes_if_right(lambda x, y: ramp(y, x), path, stated, order=order)


def test_exact_values_outweigh_a_slope_that_the_grid_misses(tmp_path):
    def truth(x, t):
        return np.sin(np.pi * x) * (1 + 0.02 * np.exp(-100 * t) + t)

    stated = problem(equation="u_tt = u_xx", initial=["u = 1.02*sin(pi*x)", "u_t = -sin(pi*x)"])
    assert "initial data" in notes_if_right(truth, npz(tmp_path, x=S, t=S, u=on(truth, S, S).T), stated)


def test_small_initial_data_count_if_they_vary(tmp_path):
    def truth(x, t):
        return np.sin(np.pi * x) * 1e-4 * np.exp(9 * t)

    stated = problem(initial="u = 1e-4*sin(pi*x)", boundary="u_xx = -pi^2*u")
    assert "initial data" in notes_if_right(truth, npz(tmp_path, x=S, t=S, u=on(truth, S, S).T), stated)


def test_noise_never_decides(tmp_path):
    rng = np.random.default_rng(0)
    for _ in range(60):
        line = np.linspace(0, 1, rng.integers(4, 9))
        noise = 10 ** rng.uniform(-4, -0.5) * rng.normal(size=(len(line), len(line)))
        with pytest.raises(AsysError, match="is open"):
            read(npz(tmp_path, x=line, y=line, u=on(mode, line, line) + noise), CLAMPED)


def test_noisy_readings_that_begin_a_step_after_the_start(tmp_path):
    x, t = S[1:-1], np.arange(1, 16) / 200
    values = np.exp(-(np.pi**2) * t) * np.sin(np.pi * x[:, None]) + np.random.default_rng(0).normal(
        0, 0.003, (15, 15)
    )
    for stored, order in ((values, "[x, t]"), (values.T, "[t, x]")):
        (note,) = read(npz(tmp_path, x=x, t=t, u=stored), HEAT).notes
        assert f"read as {order}, since the other orders miss the initial data" in note


@pytest.mark.parametrize(
    ("lengths", "kind"),
    [((7, 7, 7), "time"), ((7, 7, 5), "time"), ((5, 7, 7), "space"), ((7, 5, 7), "space")],
)
def test_three_axes_in_every_order_flattened_or_not(tmp_path, lengths, kind):
    def truth(x, y, z):
        return x + np.sin(3 * y) + 3 * z**2

    names = "xyz" if kind == "space" else "xyt"
    entries = {"equation": "u_t = laplace(u)", "initial": "u = x + sin(3*y)"} if kind == "time" else {}
    stated = plate(f"u = x + sin(3*y) + 3*{names[2]}^2", axes=names, **entries)
    lines = {name: np.linspace(0, 1, length) for name, length in zip(names, lengths, strict=True)}
    for order in itertools.permutations(range(3)):
        values = on(truth, *lines.values()).transpose(order)
        for stored in (values, values.ravel(), values.reshape(len(values), -1)):
            path = npz(tmp_path, **lines, u=stored)
            notes_if_right(truth, path, stated)
            notes_if_right(truth, path, stated, order=[names[k] for k in order])


def test_matrices_in_space_and_a_row_of_times(tmp_path):
    def truth(x, y, t):
        return mode(x, y) * np.exp(-t)

    stated, t = (
        plate("u = 0", axes="xyt", equation="u_t = laplace(u)", initial="u = a", unknowns={"a": 1}),
        S[:5],
    )
    x, y = np.meshgrid(S, S)
    for x_at, y_at in ((x, y), (x * (1 - 0.1 * y), y)):
        values = truth(x_at, y_at, t[:, None, None])
        for stored in (values, np.moveaxis(values, 0, -1)):
            assert notes_if_right(truth, npz(tmp_path, x=x_at, y=y_at, t=t, u=stored), stated) == ""


def test_a_flattened_grid_is_open_even_if_its_lengths_differ(tmp_path):
    path = npz(tmp_path, x=S[3:9], y=S[3:10], u=on(mode, S[3:9], S[3:10]).ravel())
    with pytest.raises(AsysError, match="flattened"):
        read(path, CLAMPED)
    notes_if_right(mode, path, CLAMPED, order=["x", "y"])


def test_symmetric_data_need_no_order_unless_their_axes_differ(tmp_path):
    def truth(x, y):
        return np.sin(np.pi * x) * np.sin(np.pi * y)

    values = on(truth, S, S)
    assert notes_if_right(truth, npz(tmp_path, x=S, y=S, u=values), CLAMPED) == ""
    assert "would change it by 1e-07" in notes_if_right(
        truth, npz(tmp_path, x=S, y=S, u=values + 1e-7 * S), CLAMPED
    )
    with pytest.raises(AsysError, match="is open"):
        read(npz(tmp_path, x=S, y=S, u=values * (1 + 1e-4 * S)), CLAMPED)
    with pytest.raises(AsysError, match="is open"):
        read(npz(tmp_path, x=S, y=S**2, u=on(truth, S, S**2)), CLAMPED)


def test_one_field_settles_another_unless_that_speaks_for_itself(tmp_path):
    def pair(v):
        return plate(
            "u = x*sin(pi*y)", f"v = {v}", fields="u v", equation=["laplace(u) = v", "laplace(v) = u"]
        )

    path = npz(tmp_path, x=S, y=S, u=on(ramp, S, S).T, v=on(mode, S, S).T)
    assert "`v` was read as [y, x]" in notes_if_right(lambda *at: [ramp(*at), mode(*at)], path, pair(0))
    path = npz(tmp_path, x=S, y=S, u=on(ramp, S, S).T, v=on(ramp, S, S))
    notes_if_right(lambda *at: [ramp(*at)] * 2, path, pair("x*sin(pi*y)"))


X, Y = np.meshgrid(S, S)


@pytest.mark.parametrize(
    ("arrays", "stated", "order", "cause"),
    [
        ({"u": ramp(X, Y)}, RAMP, "x y", r"`order` says .* is \[x, y\], but .* only as \[y, x\]: see `u = x"),
        ({"x": X, "y": Y, "u": ramp(X, Y).T}, RAMP, None, r"coordinates say .* order: \[x, y\]"),
        ({"x": X, "y": Y, "u": mode(X, Y)}, CLAMPED, "x y", r"own coordinates say \[y, x\]"),
        ({"y": S[1:], "u": mode(X, Y)[1:]}, CLAMPED, "x y", r"\(16, 17\). That allows \[y, x\]"),
        ({"u": mode(X, Y)}, CLAMPED, "x x", "does not fit"),
        ({"u": mode(X, Y)}, CLAMPED, "ij", "own names: x, y"),
    ],
)
def test_a_contradiction_is_refused(tmp_path, arrays, stated, order, cause):
    with pytest.raises(AsysError, match=cause):
        read(npz(tmp_path, **{"x": S, "y": S} | arrays), stated, order=order)
