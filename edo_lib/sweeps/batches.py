"""Cutting the missing runs into tasks that each return within about a second."""

import time
from collections.abc import Iterator
from math import ceil
from typing import NamedTuple

from edo_lib.simulation.engines import Engine, Outcome
from edo_lib.sweeps.table import Table

PATIENCE = 1.0  # seconds for which a worker may hold runs that have ended
MAX_BATCH = 50_000


class Batch(NamedTuple):
    cell: int
    engine: Engine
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


class Planner:
    """Learns each cell's pace. No result depends on the batches, so they may follow the clock."""

    def __init__(self, table: Table) -> None:
        self._table = table
        self._runs, self._seconds = [0] * len(table.cells), [0.0] * len(table.cells)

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
            for first in range(0, len(missing), size := max(size, 1)):
                yield Batch(number, cell.engine, cell.seed, missing[first : first + size])
