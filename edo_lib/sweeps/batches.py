"""Cutting the missing runs into batches that each return within about a second."""

import time
from collections.abc import Iterable, Iterator, Sequence
from math import ceil
from typing import NamedTuple

from edo_lib.simulation.engines import Engine
from edo_lib.simulation.layout import Outcome
from edo_lib.simulation.repeating import RepeatTest
from edo_lib.sweeps.table import RunTable

PATIENCE = 1.0  # seconds for which a worker may hold runs that have ended
MAX_BATCH = 50_000


class Batch(NamedTuple):
    cell: int
    seed: int
    runs: list[int]


class Result(NamedTuple):
    outcomes: list[Outcome]
    seconds: float
    probe: Sequence[object] = ()  # what `probe` gave on the worker


def work(engine: Engine | RepeatTest, batch: Batch) -> Result:
    """Make at least one run. Those left when time is up go into a later batch."""
    outcomes: list[Outcome] = []
    progress = engine.outcomes(batch.seed, batch.runs)
    next(progress)  # loads the engine, which is no part of the pace
    began = time.perf_counter()
    for ended in progress:
        outcomes += ended
        if outcomes and time.perf_counter() - began > PATIENCE:
            break
    return Result(outcomes, time.perf_counter() - began)


class Planner:
    """Learns each cell's pace. No result depends on the batches, so they may follow the clock."""

    def __init__(self, table: RunTable) -> None:
        self._table = table
        self._runs = [0] * len(table.cells)
        self._seconds = [0.0] * len(table.cells)

    def observe(self, cell: int, result: Result) -> None:
        self._runs[cell] += len(result.outcomes)
        self._seconds[cell] += result.seconds

    def next_round(self, cells: Iterable[int], workers: int) -> Iterator[Batch]:
        """Every missing run of these cells, once."""
        for number in cells:
            cell = self._table.cells[number]
            missing = self._table.missing(cell)
            size = min(ceil(len(missing) / workers), MAX_BATCH)
            if self._seconds[number]:
                size = min(size, int(PATIENCE / 2 * self._runs[number] / self._seconds[number]))
            size = max(size, 1)
            for first in range(0, len(missing), size):
                yield Batch(number, cell.seed, missing[first : first + size])
