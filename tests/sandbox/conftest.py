from functools import partial

import pytest

from asys_mcp.sandbox import Sandbox
from tests.sandbox.running import run_in
from tests.sandbox.targets import NAME


@pytest.fixture(scope="session")
def sandbox():
    sandbox = Sandbox(NAME)
    yield sandbox
    sandbox.close()


@pytest.fixture
def run(sandbox):
    return partial(run_in, sandbox)


@pytest.fixture
def make_sandbox():
    made = []

    def make(preload=NAME, **options):
        made.append(Sandbox(preload, **options))
        return made[-1]

    yield make
    for sandbox in made:
        sandbox.close()
