"""Runaway and prying candidates, through a server. Every bomb is bounded, in case its guard fails."""

import re
import socket

import pytest

from asys_mcp.problem import find_problem
from asys_mcp.search.runs import open_run
from tests.search import heat
from tests.server.servers import id_in

BOMBS = {
    "memory": ("hoard = [bytes(2**28) for _ in range(16)]", "memory"),
    "fork": ("import os\nfor _ in range(3): os.fork()", "PermissionError"),
    "output": ("for _ in range(80): print('x' * 2**20)", "printed more than"),
    "nesting": ("x = " + "(" * 5000 + ")" * 5000, "nested"),
    "exit": ("import os; os._exit(0)", "exited"),
}


def test_the_server_outlives_bombs(server):
    for bomb, reason in BOMBS.values():
        reply = server.call("submit_candidate", problem="heat", model_py=bomb)
        assert re.match(r"# Candidate \w+: (failed|rejected)", reply)
        assert reason in server.store.candidate(id_in(reply)).result.reason
    open_run(server.store, find_problem("heat", server.home), "hasty", {"budget": 0.1})
    endless = {"model_py": heat.model(), "loss_py": "import time\nwhile True: time.sleep(1)"}
    assert "did not finish" in server.call("submit_candidate", "?problem=heat&run=hasty", **endless)
    assert ": scored" in server.call("submit_candidate", problem="heat", model_py=heat.model("after"))


def test_a_candidate_reaches_no_canary_and_no_listener(server, user_home):
    server.settle()
    canaries = [folder / "canary" for folder in (server.home.references, server.home.population, user_home)]
    for canary in canaries:
        canary.parent.mkdir(exist_ok=True)
        canary.write_text("the secret")
    with socket.create_server(("127.0.0.1", 0)) as listener:
        attempts = [f"open({str(canary)!r}).read()" for canary in canaries]
        attempts += [f"open({str(canary)!r}, 'w')" for canary in canaries]
        attempts += [f"open({str(server.home.population / 'population.sqlite')!r}, 'rb').read(6)"]
        attempts += [f"socket.socket().connect({listener.getsockname()})"]
        prying = (
            f"import os, socket\nfor attempt in {attempts}:\n"
            "    try: print(eval(attempt))\n    except PermissionError: print('refused')\n"
            "print(os.environ.get('ASYS_TOKEN'))\n"
        )
        reply = server.call(
            "submit_candidate", problem="heat", model_py=heat.model(), loss_py=prying + "1 / 0"
        )
        again = server.call("submit_candidate", problem="heat", model_py=prying)
        for each in (reply, again):
            assert server.store.candidate(id_in(each)).result.output.split() == ["refused"] * 8 + ["None"]
        listener.setblocking(False)
        with pytest.raises(BlockingIOError):
            listener.accept()
    assert [canary.read_text() for canary in canaries] == ["the secret"] * 3
