"""kill -9 at random moments, and see that nothing is lost: python -m tests.server.soak [KILLS] [SEED]"""

import random
import subprocess
import sys
import tempfile
import time
from collections import Counter
from contextlib import suppress
from pathlib import Path

import psutil

from tests.search import heat
from tests.server.servers import HttpServer, assert_all_end, id_in, until

_CLIENT = """
import sys
from asys_mcp.server.wire import over_http
with over_http(sys.argv[1]) as request:
    print("sending", flush=True)
    call = {"name": "submit_candidate", "arguments": {"model_py": sys.argv[2], "note": sys.argv[3]}}
    print(request("tools/call", call)["content"][0]["text"])
"""
_KINDS = [("client", "request"), ("fit", "fit"), ("server", "request"), ("server", "fit")]
"""Who is killed, and when: within 0.4 s of the sending of a request, or of the start of a fit."""


def soak(root, kills, rng):
    """Each round, a client submits and one process is killed. What got no answer is sent again."""
    heat.write_problem(root)
    options = ["heat", "--wait=0.2", "--fits=1"]
    server, acknowledged, doomed, seen = HttpServer(root, *options), {}, [], Counter()
    try:
        for number, (victim, moment) in enumerate(kills):
            note, model = f"round {number}", heat.model(number)
            command = [sys.executable, "-c", _CLIENT, server.url, model, note]
            client = subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL, bufsize=0)
            assert client.stdout.readline() == b"sending\n"
            if moment == "fit":
                client.wait()
                await_fit(server)
            time.sleep(0.4 * rng.random() ** 2)
            seen["kills with a fit unfinished"] += bool(server.store.pending())
            if victim == "server":
                doomed += server.kill()
                server = HttpServer(root, *options)
            elif victim == "client":
                client.kill()
            else:
                doomed += (family := until(server.descendants))
                with suppress(psutil.NoSuchProcess):  # The evaluator, the sandbox's parent or its child.
                    rng.choice([*family, *family[-1:] * 2]).kill()
            if not (reply := client.communicate()[0].decode()):
                seen["requests without an answer"] += 1
                reply = server.call("submit_candidate", model_py=model, note=note)
            acknowledged[note] = id_in(reply)
        until(lambda: not server.store.pending())
    finally:
        assert_all_end(doomed + server.kill())
    return seen + check(server.store, acknowledged)


def await_fit(server):
    until(
        lambda: (
            any(fit.progress.stage == "fit" for fit in server.live.running()) or not server.store.pending()
        )
    )


def check(store, acknowledged):
    (run,) = store.runs()
    _, *submitted = candidates = [store.candidate(entry.id) for entry in store.entries(run)]
    stored = sorted((candidate.note, candidate.id) for candidate in submitted)
    assert stored == sorted(acknowledged.items()), "a submission was lost or stored twice"
    for candidate in candidates:
        # One whose fit was killed again and again is given up, and says so.
        assert candidate.result.status == "scored" or "signal 9" in candidate.result.reason, candidate.result
    return Counter(candidate.result.status for candidate in candidates)


def main(count=200, seed=0):
    rng = random.Random(seed)
    kills = rng.choices(_KINDS, weights=[2, 2, 1, 1], k=count)
    with tempfile.TemporaryDirectory() as root:
        outcome = soak(Path(root), kills, rng)
    print(f"Killed: {dict(Counter(victim for victim, _ in kills))}. Seen: {dict(outcome)}.")
    print("Nothing was lost, doubled or left running.")


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
