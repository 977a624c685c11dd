from functools import partial

import pytest

from asys_mcp.sandbox import Sandbox
from tests.sandbox.running import run_in
from tests.sandbox.targets import NAME


@pytest.fixture(scope="session", params=["fork", "spawn"])
def start(request):
    return request.param


@pytest.fixture(scope="session")
def sandbox(start):
    sandbox = Sandbox(NAME, start=start)
    yield sandbox
    sandbox.close()


@pytest.fixture
def run(sandbox):
    return partial(run_in, sandbox)


@pytest.fixture
def make_sandbox(start):
    made = []

    def make(preload=NAME, **options):
        made.append(Sandbox(preload, start=start, **{"spares": 0} | options))
        return made[-1]

    yield make
    for sandbox in made:
        sandbox.close()
