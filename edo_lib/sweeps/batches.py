"""Cutting the missing runs into tasks that each return within about a second."""

import pickle
import time
from collections.abc import Iterator, Sequence
from math import ceil
from typing import NamedTuple

import cloudpickle

from edo_lib.simulation.engines import Compiled, Engine
from edo_lib.simulation.layout import Outcome
from edo_lib.sweeps.cells import Cell
from edo_lib.sweeps.table import RunTable

PATIENCE = 1.0  # seconds for which a worker may hold runs that have ended
MAX_BATCH = 50_000


class WorkerError(Exception):
    """The workers cannot go on."""

    def __init__(self, cause: str, remedy: str) -> None:
        super().__init__(cause, remedy)
        self.cause = cause
        self.remedy = remedy


class Parcel:
    """An engine with custom code, on its way to another process.

    The sweep packs and unpacks it itself, so that a failure can name the cell.
    """

    def __init__(self, cell: Cell) -> None:
        self._name = f"The code of {cell.key.algorithm!r} on {cell.key.instance!r}"
        try:
            self._content = cloudpickle.dumps(cell.engine)
        except Exception as error:  # an object's own way of pickling may raise anything
            raise WorkerError(
                f"{self._name} cannot be pickled for the workers ({error}).",
                "Use workers=1, or take that object out of your functions.",
            ) from None

    def outcomes(self, seed: int, runs: Sequence[int]) -> Iterator[list[Outcome]]:
        try:
            engine: Engine = pickle.loads(self._content)
        except Exception as error:
            raise WorkerError(
                f"{self._name} cannot be loaded by a worker ({error}).",
                "Use workers=1, or install what it needs on every worker.",
            ) from None
        return engine.outcomes(seed, runs)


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


class Planner:
    """Learns each cell's pace. No result depends on the batches, so they may follow the clock."""

    def __init__(self, table: RunTable, *, in_this_process: bool) -> None:
        self._table = table
        self._engines: list[Engine | Parcel] = [
            cell.engine if in_this_process or isinstance(cell.engine, Compiled) else Parcel(cell)
            for cell in table.cells
        ]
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
