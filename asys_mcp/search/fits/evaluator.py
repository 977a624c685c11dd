"""The warm child process: once ready, it reads a job a line, and writes progress and a result or error.

A line that is only a number says how many cores it may keep busy from now on.
It ends as soon as its input does, even in mid-fit. That is how it dies with a server that was killed.
"""

import json
import os
import sys
import threading
import traceback
from contextlib import suppress
from queue import SimpleQueue

from asys_mcp.errors import AsysError
from asys_mcp.sandbox import Unconfined


def main(unconfined: Unconfined) -> None:
    incoming, outgoing = os.fdopen(os.dup(0), "rb"), os.fdopen(os.dup(1), "wb")
    os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
    os.dup2(2, 1)
    jobs: SimpleQueue[bytes] = SimpleQueue()
    cores = 1

    def listen() -> None:
        nonlocal cores
        while (line := incoming.readline()).endswith(b"\n"):
            if line.strip().isdigit():
                cores = int(line)
            else:
                jobs.put(line)
        os._exit(0)

    def send(kind: str, body: str) -> None:
        try:
            outgoing.write(f"{kind} {body}\n".encode())
            outgoing.flush()
        except BrokenPipeError:
            os._exit(0)

    threading.Thread(target=listen, daemon=True).start()

    from asys_mcp.evaluation import pipeline
    from asys_mcp.evaluation.records import Job, Result

    with suppress(AsysError):  # The first job will report it.
        pipeline.warm_up(unconfined)
    send("ready", "")
    while True:
        job = Job.model_validate_json(jobs.get())
        try:
            result = pipeline.evaluate(
                job, lambda progress: send("progress", progress.model_dump_json()), lambda: cores
            )
            send("result", result.model_dump_json())
        except AsysError as error:
            send("error", json.dumps(str(error)))
        except Exception as error:
            traceback.print_exc()
            reason = (
                f"The evaluator itself failed on this candidate, with {type(error).__name__}. "
                "The server's log has the details. Try a simpler form of it."
            )
            send("result", Result(status="failed", reason=reason).model_dump_json())


if __name__ == "__main__":
    main(json.loads(sys.argv[1]))
