"""A spare: a new interpreter that imports the preload, waits for one run, and becomes its child."""

import os
import socket
import sys

from asys_mcp.sandbox import child
from asys_mcp.sandbox.confinement import follow_parent
from asys_mcp.sandbox.records import Unconfined
from asys_mcp.sandbox.wire import take_over


def main(parent: int, preload: str, unconfined: Unconfined, private: list[str]) -> None:
    """Standard input is a socket to the parent."""
    follow_parent(parent)
    # The socket holds the channel's number meanwhile, so that no library takes it.
    with socket.socket(fileno=os.dup2(0, child.CHANNEL)) as line:
        _, policy = child.warm_up(preload, unconfined, private)
        try:
            line.sendall(b"!")
            folder, pipes = take_over(line)
        except ConnectionError:
            os._exit(0)
        # A spare inherits no descriptor. Those of macOS's frameworks may be guarded: closing one is fatal.
        child.live(parent, pipes, folder, policy, close_others=sys.platform != "darwin")
