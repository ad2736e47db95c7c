"""Running batches on a Dask cluster."""

import asyncio
import re
from collections.abc import Generator, Iterable, Iterator
from concurrent.futures import CancelledError, ThreadPoolExecutor
from contextlib import contextmanager
from importlib.util import find_spec
from itertools import islice
from typing import Any

from edo_lib.errors import InputError
from edo_lib.sweeps.batches import Batch, Result, work
from edo_lib.sweeps.local import Workers

CONNECT_SECONDS = 4
WORKER_SECONDS = 30
_QUEUED_PER_THREAD = 4


def require_address(address: object) -> str:
    if not (isinstance(address, str) and re.fullmatch(r"(\w+://)?[\w.\-\[\]:]+:\d{1,5}", address)):
        raise InputError(f"scheduler must be an address such as tcp://HOST:8786, not {address!r}.")
    if find_spec("distributed") is None:
        raise InputError("A scheduler needs Dask. Install it with: pip install 'edo-lib[dask]'")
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


def _threads(client: Any, address: str) -> int:
    try:
        client.wait_for_workers(1, timeout=WORKER_SECONDS)
    except TimeoutError:
        raise InputError(
            f"The scheduler has had no worker for {WORKER_SECONDS} s. "
            f"Start some with `dask worker {address}`."
        ) from None
    if not all(client.run(lambda: find_spec("edo_lib") is not None).values()):
        raise InputError("A Dask worker cannot import edo_lib. Install it on every worker.")
    return max(1, sum(client.nthreads().values()))


@contextmanager
def cluster_workers(address: str) -> Iterator[Workers]:
    from distributed import as_completed
    from distributed.comm.core import CommClosedError

    def results(batches: Iterable[Batch]) -> Generator[Result, None, None]:
        waiting = (client.submit(work, batch, pure=False) for batch in batches)
        queued = as_completed(islice(waiting, _QUEUED_PER_THREAD * threads), loop=client.loop)
        try:
            for future in queued:
                yield future.result()
                queued.update(islice(waiting, 1))
        except (CancelledError, CommClosedError) as error:
            raise InputError(
                f"The connection to the scheduler at {address} was lost. "
                "Run the same sweep again to resume its file."
            ) from error

    with _connect(address) as client:
        threads = _threads(client, address)
        yield Workers(threads, results)
