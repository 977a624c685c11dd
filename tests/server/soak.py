"""kill -9 at random moments, and see that nothing is lost: python -m tests.server.soak [KILLS] [SEED]"""

import random
import re
import subprocess
import sys
import tempfile
import time
from collections import Counter
from contextlib import suppress
from pathlib import Path

import psutil

from tests.search import heat
from tests.server.servers import COMMAND, HttpServer, assert_all_end, environment, id_in, until


def soak(root, victims, rng):
    """Each round, one submission is acknowledged, another is under way, and one process is killed."""
    heat.write_problem(root)
    options = ["heat", "--wait=0", "--fits=1"]
    server, acknowledged, started = HttpServer(root, *options), {}, []
    try:
        for number, victim in enumerate(victims):
            note = f"racing {number}"
            arguments = [
                "submit_candidate",
                f"model_py={heat.model(note)}",
                f"note={note}",
                f"--url={server.url}",
            ]
            client = subprocess.Popen(
                [*COMMAND, "call", *arguments],
                stdout=subprocess.PIPE,
                stderr=subprocess.STDOUT,
                env=environment(),
            )
            time.sleep(rng.uniform(0, 1.5))
            sure = f"sure {number}"
            reply = server.call("submit_candidate", model_py=heat.model(sure, pause=0.3), note=sure)
            acknowledged[sure] = id_in(reply)
            time.sleep(rng.uniform(0, 1.0))
            if victim == "server":
                started += server.kill()
                server = HttpServer(root, *options)
            elif victim == "client":
                client.kill()
            else:
                family = until(lambda: server.descendants())  # noqa: B023
                started += family
                with suppress(psutil.NoSuchProcess):
                    rng.choice(family).kill()
            if answer := re.search(rb"Candidate (\w+)", client.communicate()[0]):
                acknowledged[note] = answer[1].decode()
            if rng.random() < 0.4:
                until(lambda: len(server.store.pending()) < 2)  # noqa: B023  Later kills meet warm processes.
        until(lambda: not server.store.pending())
    finally:
        assert_all_end(started + server.kill())
    return check(server.store, acknowledged)


def check(store, acknowledged):
    (run,) = store.runs()
    candidates = [store.candidate(entry.id) for entry in store.entries(run)]
    stored = {candidate.note: candidate.id for candidate in candidates}
    assert len(stored) == len(candidates), "a submission was stored twice"
    assert acknowledged.items() <= stored.items(), "an acknowledged submission was lost"
    for candidate in candidates:
        # One whose fit was killed again and again is given up, and says so.
        assert candidate.result.status == "scored" or "signal 9" in candidate.result.reason, candidate.result
    return Counter(candidate.result.status for candidate in candidates) + Counter(
        acknowledged=len(acknowledged)
    )


def main(kills=200, seed=0):
    rng = random.Random(seed)
    victims = rng.choices(["server", "fit", "client"], k=kills)
    with tempfile.TemporaryDirectory() as root:
        outcome = soak(Path(root), victims, rng)
    print(f"Killed: {dict(Counter(victims))}. Candidates: {dict(outcome)}. Nothing lost, doubled or left.")


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
