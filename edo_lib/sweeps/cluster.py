"""Running batches on a Dask cluster."""

import asyncio
import logging
import re
import threading
from collections.abc import Iterable, Iterator
from concurrent.futures import CancelledError, ThreadPoolExecutor
from contextlib import contextmanager, suppress
from importlib.util import find_spec
from itertools import islice
from typing import Any

from edo_lib.errors import InputError
from edo_lib.sweeps.local import Results, Task, WorkerError, Workers

CONNECT_SECONDS = 4
WORKER_SECONDS = 30
_QUEUED_PER_THREAD = 4
_SECONDS_BETWEEN_CHECKS = 1


def require_address(address: object) -> str:
    if not (isinstance(address, str) and re.fullmatch(r"(\w+://)?[\w.\-\[\]:]+:\d{1,5}", address)):
        raise InputError(f"scheduler must be an address such as tcp://HOST:8786, not {address!r}.")
    if find_spec("distributed") is None:
        raise InputError(
            "A scheduler needs Dask. In the checkout, with .venv active: pip install -e '.[dask]'"
        )
    return address


async def _greet(address: str) -> None:
    """A Dask client waits for ever on a port that accepts the connection and then stays silent."""
    from distributed.comm.core import connect
    from distributed.security import Security

    async with asyncio.timeout(CONNECT_SECONDS):
        channel = await connect(address, **Security().get_connection_args("client"))
        await channel.close()


def _connect(address: str) -> Any:
    from distributed import Client

    try:
        with ThreadPoolExecutor(1) as thread:  # in a notebook this thread has an event loop already
            thread.submit(asyncio.run, _greet(address)).result()
        return Client(address, set_as_default=False)
    except Exception as error:  # whatever listens there may answer anything
        raise InputError(
            f"No Dask scheduler answered at {address} ({type(error).__name__}). "
            "Check the address and that `dask scheduler` is running, or leave the scheduler out."
        ) from error


@contextmanager
def _closed_quietly(client: Any) -> Iterator[Any]:
    """A client that has lost its scheduler logs pages of traceback as it closes."""
    try:
        yield client
    finally:
        before = logging.root.manager.disable
        logging.disable(logging.ERROR)
        try:
            client.close()
        finally:
            logging.disable(before)


def _no_worker(address: str) -> WorkerError:
    return WorkerError(
        f"The scheduler has had no worker for {WORKER_SECONDS} s.",
        f"Start some with `dask worker {address}`, and run the same sweep again.",
    )


def _has_worker(client: Any) -> bool:
    try:
        client.wait_for_workers(1, timeout=WORKER_SECONDS)
    except TimeoutError:
        return False
    return True


def _threads(client: Any, address: str) -> int:
    if not _has_worker(client):
        raise _no_worker(address)
    return max(1, sum(client.nthreads().values()))


@contextmanager
def _cancelled_without_workers(client: Any, futures: set[Any]) -> Iterator[threading.Event]:
    """Dask waits for ever for a new worker. The event tells that this gave up instead."""
    over, deserted = threading.Event(), threading.Event()

    def watch() -> None:
        with suppress(Exception):  # the scheduler has gone, which the sweep notices by itself
            while not over.wait(_SECONDS_BETWEEN_CHECKS):
                if not _has_worker(client):
                    deserted.set()
                    client.cancel(list(futures))

    threading.Thread(target=watch, daemon=True).start()
    try:
        yield deserted
    finally:
        over.set()


@contextmanager
def cluster_workers(address: str) -> Iterator[Workers]:
    from distributed import KilledWorker, as_completed
    from distributed.client import ClosedClientError
    from distributed.comm.core import CommClosedError

    futures: set[Any] = set()

    def submit(task: Task) -> Any:
        future = client.submit(task, pure=False)
        futures.add(future)
        return future

    def results(tasks: Iterable[Task]) -> Results:
        waiting = map(submit, tasks)
        try:
            queued = as_completed(islice(waiting, _QUEUED_PER_THREAD * threads), loop=client.loop)
            for future in queued:
                yield future.result()
                futures.remove(future)
                queued.update(islice(waiting, 1))
        except KilledWorker as error:
            raise WorkerError(
                "One Dask worker after another died on the same runs, perhaps for lack of memory.",
                "See the workers' logs, and run the same sweep again.",
            ) from error
        except (CancelledError, ClosedClientError, CommClosedError) as error:
            if deserted.is_set():
                raise _no_worker(address) from error
            raise WorkerError(
                f"The connection to the scheduler at {address} was lost.",
                "Run the same sweep again, with a scheduler or without.",
            ) from error

    with _closed_quietly(_connect(address)) as client:
        threads = _threads(client, address)
        with _cancelled_without_workers(client, futures) as deserted:
            yield Workers(threads, results)
