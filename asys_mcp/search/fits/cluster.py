"""Evaluations on Dask distributed. Each Dask worker runs them in warm, sandboxed children of its own."""

import secrets
import threading
from concurrent.futures import CancelledError
from contextlib import suppress
from functools import cache

from asys_mcp.errors import AsysError
from asys_mcp.evaluation.records import ESTIMATE_VERSION, Job, Progress, Result
from asys_mcp.sandbox import Unconfined
from asys_mcp.search.fits.executor import EvaluatorDied, OnProgress
from asys_mcp.search.fits.local import LocalExecutor

try:
    import distributed
except ImportError:
    raise AsysError("--scheduler needs Dask. Install it with: pip install 'dask[distributed]'") from None

_CONNECT_SECONDS = 20


class ClusterExecutor:
    def __init__(self, address: str) -> None:
        self._address = address
        self._topic = f"asys-{secrets.token_hex(8)}"
        self._listeners: dict[str, OnProgress] = {}
        self._lock = threading.Lock()
        self._client = self._connect()

    def warm(self) -> None:
        """Dask workers come and go, so each warms up on its first job."""

    def evaluate(self, job: Job, on_progress: OnProgress) -> Result:
        with self._lock:
            if self._client.status != "running":
                self._client = self._connect()
        key = f"fit-{secrets.token_hex(8)}"
        self._listeners[key] = on_progress
        try:
            future = self._client.submit(_evaluate, job.model_dump_json(), self._topic, key, key=key)
            result = Result.from_json(future.result())
        except distributed.KilledWorker:
            raise EvaluatorDied("several Dask workers died on it") from None
        except (AsysError, EvaluatorDied):
            raise
        except (Exception, CancelledError) as error:
            raise AsysError(
                f"The cluster at {self._address} gave no result ({type(error).__name__}). Check that its "
                "scheduler runs, and that its workers have this version of asys-mcp."
            ) from error
        finally:
            del self._listeners[key]
        if result.estimate_version != ESTIMATE_VERSION:
            raise AsysError(
                f"A worker of the cluster at {self._address} scores by version {result.estimate_version} of "
                f"the error estimate, not {ESTIMATE_VERSION}. Give its workers this version of asys-mcp."
            )
        return result

    def close(self) -> None:
        with suppress(OSError):
            self._client.close()

    def _connect(self) -> distributed.Client:
        try:
            client = distributed.Client(self._address, timeout=_CONNECT_SECONDS, set_as_default=False)
        except (OSError, ValueError) as error:
            raise AsysError(
                f"Cannot reach a Dask scheduler at {self._address}: {error}. "
                "Start one with `dask scheduler`, and give its address as tcp://HOST:PORT."
            ) from None
        client.subscribe_topic(self._topic, self._hear)
        return client

    def _hear(self, event: tuple[float, dict[str, str]]) -> None:
        _, message = event
        if listener := self._listeners.get(message["key"]):
            listener(Progress.model_validate_json(message["progress"]))


@cache
def _children(unconfined: Unconfined) -> LocalExecutor:
    return LocalExecutor(unconfined)


def _evaluate(job_json: str, topic: str, key: str) -> str:
    """The task that runs on a Dask worker."""
    job, worker = Job.model_validate_json(job_json), distributed.get_worker()

    def tell(progress: Progress) -> None:
        worker.log_event(topic, {"key": key, "progress": progress.model_dump_json()})

    return _children(job.unconfined).evaluate(job, tell).model_dump_json()
