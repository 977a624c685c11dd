from html.parser import HTMLParser
from xml.etree import ElementTree

import numpy as np
import pytest

from asys_mcp.console.report import content, write_report
from asys_mcp.console.report.content import gather
from asys_mcp.console.report.figures import draw
from asys_mcp.console.report.page import page
from asys_mcp.console.report.solution import profiles
from asys_mcp.console.report.statement import statement
from asys_mcp.errors import AsysError
from asys_mcp.evaluation.records import Sources
from asys_mcp.home import Home
from asys_mcp.population import RunSettings, Store
from asys_mcp.problem import list_problems
from tests.console.cli import InProcess
from tests.population.made import scored
from tests.validation.problems import HEAT, HEAT_SOLUTION, formula, write

HOSTILE = "</pre></td><script>alert(1)</script><img src=//example.invalid/a> $\\frac$ \x1b[31m"


class Page(HTMLParser):
    def __init__(self, path):
        super().__init__()
        self.tags, self.texts = [], []
        self.feed(path.read_text("utf-8"))
        self.text = " | ".join(self.texts)

    def handle_starttag(self, tag, attributes):
        self.tags.append((tag, dict(attributes)))

    def handle_data(self, data):
        self.texts.append(data)


@pytest.fixture
def home(tmp_path):
    return Home(tmp_path / "home")


def search(home, folder, rows, text="worker"):
    """A run in which each row, a closed form and its physics loss, is the child of the one before."""
    store, ids = Store(home), []
    with store.atomically():
        run = store.add_run(
            folder.source, digest=folder.digest, folder=str(folder.path), settings=RunSettings()
        )
        store.add_strategy(run, f"{text}\n{text}", worker=text)
        for n, (closed_form, physics) in enumerate(rows):
            sources = Sources(model_py=f"# {n} {text}")
            parent = ids[-1] if ids else None
            ids.append(
                store.add_candidate(run, sources, worker=text, iteration=n, parent=parent, note=text)[0]
            )
            fitted = formula(folder, closed_form).to_data()
            store.add_result(ids[-1], scored(physics).model_copy(update={"formula": fitted}))
    return run, ids


def test_the_page_shows_both_picks_and_keeps_text_as_text(tmp_path, home, monkeypatch, capsys):
    folder = write(tmp_path, {**HEAT, "title": "<script>heat</script>"}, exact=HEAT_SOLUTION)
    rows = [(f"{factor}*{HEAT_SOLUTION}", loss) for factor, loss in [(1.5, 1), (1.01, 0.1), (1.02, 0)]]
    _, ids = search(home, folder, rows, HOSTILE)
    out, saved = tmp_path / "new" / "toy.html", tmp_path / "figures"
    arguments = ["--out", out, "--figures", saved, "--figure-format", "pdf"]
    record = InProcess(home.root, monkeypatch, capsys).json("report", "toy", *arguments)

    assert (record["by_scores"], record["by_validation"]) == (ids[2], ids[1])
    read = Page(out)
    assert f"Candidate | {ids[2]} | {ids[1]} | Relative L2 | 2.00×10 | −2 | 1.00×10 | −2" in read.text
    assert HOSTILE.replace("\x1b", "\\x1b") in read.text
    assert "math" in dict(read.tags) and "script" not in dict(read.tags)
    links = [
        value for _, attributes in read.tags for key, value in attributes.items() if key in ("src", "href")
    ]
    assert all(link.startswith("data:image/png") for link in links)
    names = {"profiles", "error", "residual", "progress", "complexity", "lineage"}
    assert {path.stem for path in saved.iterdir()} == names and len(links) == len(names)
    assert all(path.read_bytes().startswith(b"%PDF") for path in saved.iterdir())


def steady(*axes):
    return {"domain": {axis: [0, 1] for axis in axes}, "equation": "laplace(u) = 0", "boundary": "u = x"}


@pytest.mark.parametrize(
    ("spec", "solution"),
    [
        (steady("x"), "x"),
        (steady("x", "y"), "x"),
        (steady("x", "y", "z"), "x"),
        ({**HEAT, "domain": {"x": [0, 1], "y": [0, 1], "t": [0, 0.1]}}, HEAT_SOLUTION),
    ],
)
def test_profiles_in_any_dimension(spec, solution, tmp_path, home):
    run, _ = search(home, write(tmp_path, spec, exact=solution, grid=9), [("0", 2), (f"1.25*{solution}", 1)])
    for validate in (True, False):
        report = gather(run, home, None, validate, print)
        figure = draw(report)["profiles"].figure if validate else profiles(report, report.formula)
        labels = [panel.get_ylabel() for panel in figure.axes]
        assert ("absolute error" in labels) == validate
        panel = figure.axes[0]
        drawn = panel.lines[0].get_ydata() if panel.lines else panel.collections[0].get_array()
        assert drawn.max() == pytest.approx(1 if validate and not panel.lines else 1.25)


def test_scales_recover_a_power_law(tmp_path, home):
    solution = "sin(pi*x)/(0.11 - t)^1.5"
    run, _ = search(home, write(tmp_path, {**HEAT, "singular_time": 0.11}, exact=solution), [(solution, 1)])
    charts = draw(gather(run, home, None, True, print))
    *curves, last = charts["collapse"].figure.axes[0].lines
    for curve in curves:
        np.testing.assert_allclose(curve.get_xydata(), last.get_xydata(), atol=1e-9)
    peak = charts["scales"].figure.axes[0]
    assert [line.get_label() for line in peak.lines] == [
        f"{name}, late slope -1.500" for name in ("reference", "formula")
    ]


def test_scattered_data_are_set_against_the_formula(tmp_path, home):
    folder = write(tmp_path, HEAT, data="points.npz")
    x, t = np.random.default_rng(0).random((2, 50)) * [[1], [0.1]]
    np.savez(folder.path / "points.npz", x=x, t=t, u=x + t)
    run, _ = search(home, folder, [("2*(x + t)", 1)])
    dots = draw(gather(run, home, None, True, print))["data"].figure.axes[0].lines[0]
    np.testing.assert_allclose(dots.get_ydata(), 2 * dots.get_xdata())


def test_without_a_reference_the_page_says_why(tmp_path, home):
    run, _ = search(home, write(tmp_path, HEAT, data="absent.npz"), [("0", 1)])
    text = page(gather(run, home, None, True, print), {})
    assert "absent.npz" in text and "Picked by scores" in text and "Picked by validation" not in text


def test_an_empty_run(tmp_path, home):
    run, _ = search(home, write(tmp_path, HEAT), [])
    pending, _ = Store(home).add_candidate(run, Sources(model_py="#"), worker="w")
    write_report(run, home, tmp_path / "out.html")
    assert "No candidate has been scored yet" in Page(tmp_path / "out.html").text
    assert not home.references.exists()
    with pytest.raises(AsysError, match="was not scored"):
        write_report(run, home, tmp_path / "out.html", candidate=pending)


def test_a_large_run_validates_a_sample_and_says_so(tmp_path, home, monkeypatch):
    monkeypatch.setattr(content, "MAX_VALIDATED", 40)
    folder = write(tmp_path, HEAT, exact=HEAT_SOLUTION, grid=8, times=3)
    run, ids = search(home, folder, [("x", 1 + abs(n - 77)) for n in range(150)])
    report = gather(run, home, ids[140], True, print)
    assert len(report.validations) == 40 and {ids[77], ids[140]} <= report.validations.keys()
    assert "Only 40 were validated" in page(report, {})


@pytest.mark.parametrize(
    ("right", "read"),
    [
        ("u_xx - (u - 1)*(u + 2)", "uxx−(u−1)(u+2)"),
        ("laplace(u^2) - (u_x - u)", "Δ(u2)−(ux−u)"),
        ("u_xx + 2*3*(-u)^2", "uxx+2·3(−u)2"),
        ("1e-3*u_xx + abs(u)*where(x < 0.5, pi, 0)", "1×10−3uxx+|u|{πif\xa0x<0.50otherwise"),
    ],
)
def test_the_typeset_equation_keeps_the_brackets_that_matter(tmp_path, right, read):
    problem = write(tmp_path, {**HEAT, "equation": f"u_t = {right}"}).problem
    equation = ElementTree.fromstring(statement(problem)).find(".//math")
    assert "".join(equation.itertext()) == f"ut={read}"


def test_every_built_in_equation_is_typeset(home):
    for folder in list_problems(home):
        assert "_" not in "".join(ElementTree.fromstring(statement(folder.problem)).itertext()), folder.name
