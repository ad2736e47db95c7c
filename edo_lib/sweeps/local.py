"""Running batches on this machine's cores, through joblib."""

import multiprocessing
import os
import signal
import threading
import time
import warnings
from collections.abc import Callable, Generator, Iterable, Iterator
from contextlib import contextmanager
from typing import NamedTuple

from edo_lib.sweeps.batches import Batch, Result, work


class Workers(NamedTuple):
    number: int
    results: Callable[[Iterable[Batch]], Generator[Result, None, None]]  # as they come


def _follow_parent(parent: int) -> None:
    """Leave Ctrl-C to the sweep's own process, and stop when that dies."""

    def watch() -> None:
        while os.getppid() == parent:
            time.sleep(0.2)
        os._exit(1)

    if multiprocessing.parent_process() is not None:
        signal.signal(signal.SIGINT, signal.SIG_IGN)
        threading.Thread(target=watch, daemon=True).start()


@contextmanager
def local_workers(number: int | None) -> Iterator[Workers]:
    from joblib import Parallel, cpu_count, delayed

    number = number or cpu_count()

    def results(batches: Iterable[Batch]) -> Generator[Result, None, None]:
        parallel = Parallel(
            number,
            backend="loky",
            batch_size=1,
            max_nbytes=None,
            return_as="generator_unordered",
            initializer=_follow_parent,
            initargs=(os.getpid(),),
        )
        with warnings.catch_warnings():
            warnings.filterwarnings(
                "ignore", ".*tasks", UserWarning, "joblib"
            )  # when stopped early
            yield from parallel(map(delayed(work), batches))

    yield Workers(number, results)
