import sys
from pathlib import Path

import pytest

from asys_mcp.errors import AsysError
from asys_mcp.search.launch.agents import Briefing, custom_agent
from asys_mcp.search.launch.attempts import Attempt, Ending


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


@pytest.mark.parametrize(
    ("status", "output", "ending"),
    [
        (1, "Not logged in · Please run /login", Ending.LOGGED_OUT),
        (1, "stream error: unexpected status 401 Unauthorized", Ending.LOGGED_OUT),
        (41, "Please set an Auth method in your settings.json", Ending.LOGGED_OUT),
        (0, "You've hit your usage limit. Try again later.", Ending.RATE_LIMITED),
        (1, '{"error": {"status": "RESOURCE_EXHAUSTED"}}', Ending.RATE_LIMITED),
        (None, "Error: 429, retrying", Ending.RATE_LIMITED),
        (1, 'File "agent.py", line 429\nValueError: log in base 2 of 0.429', Ending.CRASHED),
        (-9, "", Ending.CRASHED),
        (None, "thinking", Ending.TIMED_OUT),
        (0, "rate limit, waiting" + "\nworking" * 9, Ending.FINISHED),
    ],
)
def test_the_end_of_the_output_tells_what_happened(status, output, ending):
    assert Attempt(status, output, Path("agent.log")).ending is ending
