"""The command, as a process, on this machine and on broken installations."""

import os

import psutil

from asys_mcp.doctor import CHECKS, Subject, examine
from tests.console.cli import InProcess, asys, strict_json


def shadowing(folder, **modules):
    """A PYTHONPATH in which these texts stand in for libraries."""
    folder.mkdir()
    for name, text in modules.items():
        (folder / f"{name}.py").write_text(text)
    return os.pathsep.join(filter(None, [str(folder), os.environ.get("PYTHONPATH")]))


def test_this_machine_passes_and_no_agent_is_run(tmp_path):
    (tmp_path / "codex").write_text(f"#!/bin/sh\n: > {tmp_path}/ran\n")
    (tmp_path / "codex").chmod(0o755)
    done = asys(tmp_path / "home", "doctor", "--json", env={"PATH": str(tmp_path), "HOME": str(tmp_path)})
    report = strict_json(done.stdout)
    details = {one["name"]: one["detail"] for one in report["checks"]}
    assert report["ok"] and list(details) == list(CHECKS)
    assert "could not read a file" in details["confinement"] and "fitted as 1.0000" in details["fit"]
    assert f"codex ({tmp_path}/codex)" in details["agents"] and "claude" not in details["agents"]
    assert [path.name for path in tmp_path.iterdir()] == ["codex"]


def test_broken_libraries_fail_only_the_checks_that_need_them(tmp_path):
    path = shadowing(
        tmp_path / "broken",
        torch="import os; print('no such instruction', flush=True); os.kill(os.getpid(), 9)",
        **dict.fromkeys(("numpy", "psutil", "rich", "sympy"), "raise ImportError('half installed')"),
    )
    done = asys(tmp_path / "home", "doctor", "--json", code=1, env={"PYTHONPATH": path, "PATH": ""})
    report = strict_json(done.stdout)
    found = {one["name"]: one for one in report["checks"]}
    failed = [name for name, one in found.items() if one["status"] == "failed" and one["remedy"]]
    assert not report["ok"] and found.keys() - failed == {"cores", "home", "agents"}
    assert "killed" in found["torch"]["detail"] and "no such instruction" in found["torch"]["detail"]
    assert "numpy does not load (ImportError: half installed)" in found["libraries"]["detail"]
    assert found["agents"]["status"] == "note"


def test_a_check_that_hangs_is_ended_and_the_next_one_runs(tmp_path, monkeypatch):
    hang = f"import os, time; open({str(tmp_path / 'pid')!r}, 'w').write(str(os.getpid())); time.sleep(600)"
    monkeypatch.setenv("PYTHONPATH", shadowing(tmp_path / "broken", torch=hang))
    found = dict(examine(["torch", "agents"], Subject(str(tmp_path)), seconds=5))
    assert "did not end within 5 s" in found["torch"].detail and "--time-limit" in found["torch"].remedy
    assert found["agents"].status != "failed"
    assert not psutil.pid_exists(int((tmp_path / "pid").read_text()))


def test_the_text_gives_remedies_and_no_agent_is_no_failure(tmp_path, monkeypatch, capsys):
    cli = InProcess(tmp_path / "file", monkeypatch, capsys)
    monkeypatch.setenv("PATH", str(tmp_path))
    assert cli.text("doctor", "agents").startswith("note    agents       None of claude, codex, gemini")
    (tmp_path / "file").touch()
    code, text = cli.outcome("doctor", "home")
    assert code == 1 and text.startswith("FAILED  home") and "Remedy: Choose a home" in text
    assert "The checks are: libraries" in cli.error("doctor", "health")
