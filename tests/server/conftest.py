import pytest

from tests.search import heat
from tests.server.servers import PATIENCE, HttpServer


@pytest.fixture(scope="package")
def server(tmp_path_factory):
    """One warm server, for no problem in particular, whose home also holds the heat equation."""
    root = tmp_path_factory.mktemp("home")
    heat.write_problem(root)
    options = ["--fits=1", "--budget=1", "--max-numbers=40", f"--wait={PATIENCE}"]
    with HttpServer(root, *options, token="open-sesame") as running:
        yield running


@pytest.fixture
def anyio_backend():
    return "asyncio"
