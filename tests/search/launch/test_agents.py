import sys

import pytest

from asys_mcp.errors import AsysError
from asys_mcp.search.launch.agents import Briefing, custom_agent, vendor_agent


def test_placeholders_are_filled_once_and_stay_one_word(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "agent.py").touch()
    briefing = Briefing(
        "heat", "w-1", "two words; $(id) {token}", "http://127.0.0.1:1/mcp", "secret", tmp_path
    )
    agent = custom_agent(f"'{sys.executable}' agent.py {{prompt}} --url={{url}} '{{\"a\": {{other}}}}'")
    assert agent.invoke(briefing).arguments == [
        str(tmp_path / "agent.py"),
        "two words; $(id) {token}",
        "--url=http://127.0.0.1:1/mcp",
        '{"a": {other}}',
    ]


@pytest.mark.parametrize("command", ["", "agent 'unclosed"])
def test_an_unreadable_command_is_refused(command):
    with pytest.raises(AsysError, match="Cannot read a program"):
        custom_agent(command)


@pytest.mark.parametrize("vendor", ["claude", "codex", "gemini"])
def test_every_vendor_is_given_the_model(vendor, tmp_path, monkeypatch):
    (tmp_path / vendor).touch(0o755)
    monkeypatch.setenv("PATH", str(tmp_path))
    briefing = Briefing("heat", "w-1", "Work.", "http://127.0.0.1:1/mcp", "secret", tmp_path)
    assert "--model" not in vendor_agent(vendor).invoke(briefing).arguments
    words = vendor_agent(vendor, "m 1").invoke(briefing).arguments
    assert words[words.index("--model") + 1] == "m 1"
