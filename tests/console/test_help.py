import re

import pytest
import typer

from asys_mcp.cli.app import build_app
from asys_mcp.cli.help import PURPOSES
from asys_mcp.home import SHIPPED
from tests.console.cli import InProcess


def leaves(command, path=()):
    if not hasattr(command, "commands"):
        return {path: command}
    return {k: v for name, one in command.commands.items() for k, v in leaves(one, (*path, name)).items()}


COMMANDS = leaves(typer.main.get_command(build_app()))


@pytest.fixture
def cli(tmp_path, monkeypatch, capsys):
    return InProcess(tmp_path, monkeypatch, capsys)


def test_every_command_has_a_purpose_and_a_place_in_the_manual(cli):
    listed = re.findall(r"^  ([a-z-]+)  ", cli.text("--help").partition("Options:")[0], re.MULTILINE)
    assert listed == [name for names in PURPOSES.values() for name in names]
    manual = (SHIPPED / "docs/commands.md").read_text()
    assert [path for path in COMMANDS if f"`{' '.join(path)}" not in manual] == []


def test_help_names_every_option_and_no_python_type(cli):
    for path, command in COMMANDS.items():
        text = cli.text(*path, "--help")
        options = [name for one in command.params if not one.hidden for name in one.opts if name[0] == "-"]
        assert all(name in text for name in options), path
        assert not re.search(r"<(bool|str|path|int|float|list)", text), path
        assert max(map(len, text.splitlines())) <= 80, path


def test_every_command_that_reports_has_json():
    without = {path for path, one in COMMANDS.items() if all("--json" not in p.opts for p in one.params)}
    assert without <= {("serve",), ("export",)}
