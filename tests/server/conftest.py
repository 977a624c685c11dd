import matplotlib
import pytest

from tests.search import heat
from tests.server.servers import PATIENCE, HttpServer


@pytest.fixture(scope="session")
def user_home(tmp_path_factory):
    return tmp_path_factory.mktemp("user")


@pytest.fixture(scope="package")
def server(tmp_path_factory, user_home):
    """One warm server, for no problem in particular, whose home also holds the heat equation."""
    root = tmp_path_factory.mktemp("home")
    heat.write_problem(root)
    options = ["--fits=1", "--max-numbers=40", f"--wait={PATIENCE}"]
    # matplotlib would otherwise list the machine's fonts anew for the made-up user.
    variables = {"HOME": str(user_home), "MPLCONFIGDIR": matplotlib.get_cachedir()}
    with HttpServer(root, *options, token="open-sesame", **variables) as running:
        yield running


@pytest.fixture
def anyio_backend():
    return "asyncio"
