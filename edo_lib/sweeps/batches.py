"""Cutting the missing runs into tasks that each return within about a second."""

import pickle
import time
from collections.abc import Callable, Iterator, Sequence
from functools import partial
from math import ceil
from typing import NamedTuple

from edo_lib.edition import edition
from edo_lib.simulation.engines import Engine
from edo_lib.simulation.layout import Outcome
from edo_lib.sweeps.parcels import Parcel, WorkerError, for_workers
from edo_lib.sweeps.table import RunTable

PATIENCE = 1.0  # seconds for which a worker may hold runs that have ended
MAX_BATCH = 50_000


class Batch(NamedTuple):
    cell: int
    engine: Engine | Parcel
    seed: int
    runs: list[int]


class Result(NamedTuple):
    cell: int
    outcomes: list[Outcome]
    seconds: float


def work(batch: Batch) -> Result:
    """Make at least one run. Those left when time is up go into a later batch."""
    outcomes: list[Outcome] = []
    progress = batch.engine.outcomes(batch.seed, batch.runs)
    next(progress)  # loads the engine, which is no part of the pace
    began = time.perf_counter()
    for ended in progress:
        outcomes += ended
        if outcomes and time.perf_counter() - began > PATIENCE:
            break
    return Result(batch.cell, outcomes, time.perf_counter() - began)


Errand = Callable[[], Result | None]  # None from a worker with another edition of the library


def _errand(batch: Batch, wanted: str) -> Errand:
    packed = pickle.dumps(batch)

    # An inner function travels by value, so it also runs where the library is older or missing.
    def errand() -> "Result | None":
        try:
            from edo_lib.edition import is_running
        except ImportError:
            return None
        if not is_running(wanted):
            return None
        from edo_lib.sweeps.batches import work

        result = work(pickle.loads(packed))
        return result if is_running(wanted) else None

    return errand


def errand_maker(*, in_this_process: bool) -> Callable[[Batch], Errand]:
    if in_this_process:
        return lambda batch: partial(work, batch)
    if wanted := edition():
        return partial(_errand, wanted=wanted)
    raise WorkerError(
        "The files of edo_lib have changed since it was imported, so workers would run other code.",
        "Restart Python, or use workers=1.",
    )


class Planner:
    """Learns each cell's pace. No result depends on the batches, so they may follow the clock."""

    def __init__(self, table: RunTable, *, in_this_process: bool) -> None:
        self._table = table
        as_they_are: Sequence[Engine | Parcel] = [cell.engine for cell in table.cells]
        self._engines = as_they_are if in_this_process else for_workers(table.cells)
        self._runs = [0] * len(table.cells)
        self._seconds = [0.0] * len(table.cells)

    def observe(self, result: Result) -> None:
        self._runs[result.cell] += len(result.outcomes)
        self._seconds[result.cell] += result.seconds

    def next_round(self, workers: int) -> Iterator[Batch]:
        """Every missing run, once."""
        for number, cell in enumerate(self._table.cells):
            missing = self._table.missing(cell)
            size = min(ceil(len(missing) / workers), MAX_BATCH)
            if self._seconds[number]:
                size = min(size, int(PATIENCE / 2 * self._runs[number] / self._seconds[number]))
            size = max(size, 1)
            for first in range(0, len(missing), size):
                yield Batch(number, self._engines[number], cell.seed, missing[first : first + size])
