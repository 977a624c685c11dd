"""The package's parts depend in one direction, geometry has one owner, and start-up stays light."""

import ast
import graphlib
import re
import subprocess
import sys
from importlib.util import resolve_name
from pathlib import Path

import pytest

import asys_mcp

PACKAGE = Path(asys_mcp.__file__).parent
LAYERS = [
    {"__main__"},
    {"cli"},
    {"doctor"},
    {"__init__"},
    {"api"},
    {"console", "server"},
    {"search"},
    {"validation", "proof"},
    {"population"},
    {"evaluation"},
    {"sandbox"},
    {"problem"},
    {"domain", "datafiles"},
    {"special"},
    {"expression"},
    {"errors", "files", "garbage", "home", "text"},
]
FOR_THE_USER = {"cli", "api", "console"}
DEPTH = {part: depth for depth, parts in enumerate(LAYERS) for part in parts}


def imported_names(source, package):
    """The dotted names that a module imports anywhere, even inside a function or for types only."""
    names = []
    for node in ast.walk(ast.parse(source)):
        if isinstance(node, ast.Import):
            names += [alias.name for alias in node.names]
        elif isinstance(node, ast.ImportFrom):
            module = resolve_name("." * node.level + (node.module or ""), package)
            names += [f"{module}.{alias.name}" for alias in node.names]
    return [name for name in names if name.startswith("asys_mcp.")]


def imported_parts(source, package):
    return {name.split(".")[1] for name in imported_names(source, package)}


def import_circle(sources):
    """Modules that import each other in a circle, given each path's text. It is empty if there are none."""
    dotted = {path: ".".join(["asys_mcp", *Path(path).with_suffix("").parts]) for path in sources}
    known = {name.removesuffix(".__init__") for name in dotted.values()}
    imports = {
        name.removesuffix(".__init__"): {
            other if other in known else other.rpartition(".")[0]
            for other in imported_names(sources[path], name.rpartition(".")[0])
        }
        for path, name in dotted.items()
    }
    try:
        graphlib.TopologicalSorter(imports).prepare()
    except graphlib.CycleError as error:
        return error.args[1]
    return []


AXES = r"len\([\w.]*\b(axes|space)\)"
BY_POSITION = {  # Ways to take the last column for time, by the kind of node that they are.
    ast.Subscript: rf".*(coordinates|orders|points|names|domain\.axes)(\.T)?\[(:, )?:?(-1|{AXES}):?\]",
    ast.BinOp: rf"\(0,\) \* {AXES} \+ .*",
    ast.Compare: rf"\w*(axis|index|column) [=!]= {AXES}",
    ast.Tuple: r"\(\*(space|still), [^,]*\)",
}


def geometry_in(source):
    """Where a text reads the end of an axis, or finds time by its position. It may ask if time exists."""
    nodes = list(ast.walk(ast.parse(source)))
    asked = {n.left for n in nodes if isinstance(n, ast.Compare) and isinstance(n.ops[0], ast.Is | ast.IsNot)}
    return [
        f"line {node.lineno}: {ast.unparse(node)}"
        for node in nodes
        if (
            isinstance(node, ast.Attribute)
            and node.attr in ("low", "high", "bounds", "horizon")
            and node not in asked
        )
        or (type(node) in BY_POSITION and re.fullmatch(BY_POSITION[type(node)], ast.unparse(node)))
    ]


@pytest.fixture(scope="module")
def modules():
    """Each module's path, part and text, and the parts that it imports."""
    found = []
    for path in sorted(PACKAGE.rglob("*.py")):
        relative, source = path.relative_to(PACKAGE), path.read_text("utf-8")
        package = ".".join(["asys_mcp", *relative.parts[:-1]])
        found.append(
            (str(relative), relative.parts[0].removesuffix(".py"), source, imported_parts(source, package))
        )
    return found


def test_every_form_of_import_is_seen():
    source = (
        "import asys_mcp.cli.options\nfrom asys_mcp import server\ndef f():\n  from ..validation import x"
    )
    assert imported_parts(source, "asys_mcp.search") == {"cli", "server", "validation"}


def test_every_part_has_a_layer(modules):
    assert {part for _, part, _, _ in modules} == set(DEPTH)


def test_dependencies_point_down(modules):
    upward = [
        (path, other) for path, part, _, others in modules for other in others if DEPTH[other] < DEPTH[part]
    ]
    assert not upward


def test_a_circle_is_seen_even_if_it_is_for_types_only():
    sources = {
        "a/__init__.py": "from asys_mcp.a import b",
        "a/b.py": "from asys_mcp.c import thing",
        "c.py": "import numpy",
    }
    assert not import_circle(sources)
    sources["c.py"] = "if TYPE_CHECKING:\n  from asys_mcp.a import Thing"
    assert set(import_circle(sources)) == {"asys_mcp.a", "asys_mcp.a.b", "asys_mcp.c"}


def test_no_modules_import_each_other_in_a_circle(modules):
    assert not import_circle({path: source for path, _, source, _ in modules})


@pytest.mark.parametrize(
    "source",
    [
        "axis.high - 1",
        "problem.axes[0].low",
        "problem.bounds[0]",
        "problem.horizon / 3",
        "t < problem.horizon",
        "points.coordinates[-1]",
        "points[-1] = 0",
        "points.coordinates[:, -1]",
        "jet.orders[-1]",
        "jet.orders[:-1]",
        "jet.orders[: len(problem.axes)]",
        "domain.axes[-1]",
        "(0,) * len(problem.axes) + (1,)",
        "bound.jet(0, (*space, 1))",
        "axis == len(problem.axes)",
    ],
)
def test_each_way_around_the_domain_is_seen(source):
    assert len(geometry_in(source)) == 1


def test_asking_the_domain_is_allowed():
    assert not geometry_in(
        "problem.horizon is None, axis.length, jet.time_order, domain.times(points), x[-1]"
    )


def test_only_the_domain_reads_ends_or_knows_where_time_stands(modules):
    found = {
        path: places
        for path, part, source, _ in modules
        if part not in ("domain", "expression")
        if (places := geometry_in(source))
    }
    assert len(found.pop("problem/model.py")) == 1  # `Problem.horizon`, for users' code.
    assert not found


def test_the_stated_ranges_are_only_shown_or_counted(modules):
    readers = {path for path, part, source, _ in modules if part != "domain" and "domain.ranges" in source}
    assert readers == {
        "problem/model.py",
        "evaluation/size.py",
        "console/report/statement.py",
        "api/problems.py",
    }


def test_the_paper_scoring_stands_alone(modules):
    scoring = "asys_mcp.evaluation.scoring."
    used = {
        name.removeprefix(scoring).split(".")[0]
        for path, _, source, _ in modules
        if path.startswith("evaluation/scoring/paper/")
        for name in imported_names(source, scoring + "paper")
        if name.startswith(scoring)
    }
    assert used == {"paper"}


def test_only_what_serves_the_user_imports_validation(modules):
    importers = {part for _, part, _, others in modules if "validation" in others}
    assert importers == FOR_THE_USER | {"validation"}


def test_nothing_that_serves_workers_goes_round_by_the_interface(modules):
    """The package's own names load it, and it may read references and proofs."""
    bare = {part for _, part, source, _ in modules if re.search(r"(?m)^\s*import asys_mcp\b(?!\.)", source)}
    assert bare == {"cli"}
    assert {part for _, part, _, others in modules if "api" in others} == {"cli", "__init__", "api"}
    assert not {part for _, part, _, others in modules if others & set(asys_mcp.__all__)}


def test_nothing_that_serves_workers_reads_a_proof(modules):
    assert {part for _, part, _, others in modules if "proof" in others} == FOR_THE_USER | {"proof"}


def test_nothing_that_serves_workers_reads_a_reference(modules):
    def reads(node):
        if not isinstance(node, ast.Attribute):
            return False
        owner = ast.unparse(node.value).lower()
        return node.attr == "validation" or (node.attr == "references" and "home" in owner)

    readers = {
        path
        for path, part, source, _ in modules
        if part not in FOR_THE_USER | {"validation"} and any(map(reads, ast.walk(ast.parse(source))))
    }
    assert readers == {"problem/folder.py"}  # It hands the section on, unread.


def loaded_by(*arguments, home):
    done = subprocess.run(
        [sys.executable, "-X", "importtime", "-m", "asys_mcp", "--home", str(home), *arguments],
        stdin=subprocess.DEVNULL,
        capture_output=True,
        text=True,
        timeout=300,
    )
    assert done.returncode == 0, done.stderr[-2000:]
    return {line.rpartition("|")[2].strip() for line in done.stderr.splitlines()}


def test_the_command_line_starts_without_heavy_libraries(tmp_path):
    loaded = loaded_by("--help", home=tmp_path)
    assert "typer" in loaded
    assert not loaded & {"torch", "scipy", "sympy", "matplotlib", "llvmlite", "mcp"}


def test_the_server_starts_without_torch_or_validation(tmp_path):
    loaded = loaded_by("serve", home=tmp_path)
    assert "asys_mcp.server.tools" in loaded
    assert not loaded & {"torch", "sympy", "matplotlib", "asys_mcp.validation", "asys_mcp.proof"}
