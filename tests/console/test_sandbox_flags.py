"""The two flags that weaken the sandbox go together, and reach a server as they were given."""

import pytest
import typer

from asys_mcp.cli.app import build_app
from asys_mcp.cli.options import left_unconfined
from asys_mcp.sandbox import flags_for

NO_SANDBOX, NO_LANDLOCK = "--unsafe-no-sandbox", "--unsafe-no-landlock"


def commands(group):
    for command in group.commands.values():
        yield from commands(command) if hasattr(command, "commands") else [command]


def test_a_command_that_can_drop_the_sandbox_can_drop_landlock_alone():
    every = list(commands(typer.main.get_command(build_app())))
    with_one, with_other = (
        {command.name for command in every if any(flag in option.opts for option in command.params)}
        for flag in (NO_SANDBOX, NO_LANDLOCK)
    )
    assert "serve" in with_one and with_one == with_other


@pytest.mark.parametrize("given", [[], [NO_LANDLOCK], [NO_SANDBOX], [NO_SANDBOX, NO_LANDLOCK]])
def test_the_wider_consent_is_handed_on(given):
    assert flags_for(left_unconfined(NO_SANDBOX in given, NO_LANDLOCK in given)) == given[:1]
