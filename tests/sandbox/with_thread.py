"""A preload that leaves a thread behind, as a device's library does. The thread runs what it is handed."""

import signal
from concurrent.futures import ThreadPoolExecutor

from tests.sandbox import targets  # noqa: F401

helper = ThreadPoolExecutor(1)
helper.submit(signal.pthread_sigmask, signal.SIG_BLOCK, signal.valid_signals()).result()
