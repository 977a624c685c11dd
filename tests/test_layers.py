"""The package's parts depend on each other in one direction, and start-up stays light."""

import ast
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
    {"console", "server"},
    {"search"},
    {"validation"},
    {"population"},
    {"evaluation"},
    {"sandbox"},
    {"problem"},
    {"domain"},
    {"expression"},
    {"__init__", "errors", "home", "text"},
]
DEPTH = {part: depth for depth, parts in enumerate(LAYERS) for part in parts}


def imported_parts(source, package):
    """The parts that a module imports anywhere in its text, even inside a function."""
    names = []
    for node in ast.walk(ast.parse(source)):
        if isinstance(node, ast.Import):
            names += [alias.name for alias in node.names]
        elif isinstance(node, ast.ImportFrom):
            module = resolve_name("." * node.level + (node.module or ""), package)
            names += [f"{module}.{alias.name}" for alias in node.names]
    return {name.split(".")[1] for name in names if name.startswith("asys_mcp.")}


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


def test_only_the_command_line_and_the_console_import_validation(modules):
    importers = {part for _, part, _, others in modules if "validation" in others}
    assert importers == {"cli", "console", "validation"}


def test_nothing_that_serves_workers_reads_a_reference(modules):
    def reads(node):
        if not isinstance(node, ast.Attribute):
            return False
        owner = ast.unparse(node.value).lower()
        return node.attr == "validation" or (node.attr == "references" and "home" in owner)

    readers = {
        path
        for path, part, source, _ in modules
        if part not in ("cli", "console", "validation") and any(map(reads, ast.walk(ast.parse(source))))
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
    assert not loaded & {"torch", "sympy", "matplotlib", "asys_mcp.validation"}
