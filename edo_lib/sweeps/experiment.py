"""A sweep from start to end: plan the grid, resume the file, make the missing runs."""

import os
from contextlib import closing, nullcontext
from typing import TYPE_CHECKING

from tqdm import tqdm

from edo_lib.errors import InputError, require_int, require_number
from edo_lib.sweeps.batches import Planner, errand_maker
from edo_lib.sweeps.cells import Algorithms, Instances, Numbers, plan
from edo_lib.sweeps.cluster import cluster_workers, require_address
from edo_lib.sweeps.local import Workers, local_workers
from edo_lib.sweeps.parcels import WorkerError
from edo_lib.sweeps.settings import describe
from edo_lib.sweeps.storage import Save, SweepFile
from edo_lib.sweeps.table import RunTable

if TYPE_CHECKING:
    from pandas import DataFrame

MAX_RUNS = 2_000_000
MAX_WORKERS = 1024


def sweep(
    instances: Instances,
    *,
    k: Numbers = None,
    mu: Numbers = None,
    algorithms: Algorithms,
    runs: int = 100,
    seed: int = 1,
    max_evaluations: int = 10**8,
    n: Numbers = None,
    target: float | None = None,
    out: str | os.PathLike[str] | None = None,
    workers: int | None = None,
    scheduler: str | None = None,
    progress: bool = True,
) -> "DataFrame":
    """Sample runtimes for every combination of instance, k, μ, n and algorithm.

    Parameters
    ----------
    instances
        Names among `paper`, `bipartite` and `grid`. Or a mapping from your own names, each to one
        of those, to a networkx graph, or to a pair `(problem, start)`, with its own k, μ and n.
    k, mu, n
        Each a whole number or several. Isolated vertices pad an instance to `n`.
    algorithms
        Objects, or names such as `mu+1`, `mu+3`, `mu+mu`, `1mu+1mu` and `powerlaw:2.5:8`.
        Or a mapping from your own names to either.
    runs, seed, max_evaluations, target
        As for `sample_runtimes`, in each cell of the grid.
    out
        A CSV file that receives runs as they end. The same call resumes it.
    workers, scheduler
        The number of processes, by default one a core, or else the address of a Dask scheduler.
        Neither affects the results.
    progress
        Whether to show a progress bar.

    Returns
    -------
    pandas.DataFrame
        A row a run. A cell's rows do not depend on the other cells.

    Examples
    --------
    >>> table = sweep("paper", mu=2, algorithms=["mu+1", "mu+2"], runs=20,
    ...               max_evaluations=10_000, workers=1, progress=False)
    >>> table.groupby("algorithm").solved.sum().to_dict()
    {'mu+1': 0, 'mu+2': 20}
    """
    runs = require_int("runs", runs, 1, MAX_RUNS)
    seed = require_int("seed", seed, 0)
    max_evaluations = require_int("max_evaluations", max_evaluations, 0)
    target = None if target is None else require_number("target", target)
    if not (out is None or (isinstance(out, str | os.PathLike) and os.fspath(out))):
        raise InputError(f"out must be the path of a file, not {out!r}.")
    if scheduler is not None and workers is not None:
        raise InputError("Give workers or a scheduler, not both: a cluster has its own workers.")
    workers = None if workers is None else require_int("workers", workers, 1, MAX_WORKERS)
    scheduler = None if scheduler is None else require_address(scheduler)
    cells = plan(instances, k, mu, n, algorithms, seed, max_evaluations, target)
    is_custom = any(cell.is_custom for cell in cells)
    crew = cluster_workers(scheduler) if scheduler else local_workers(workers, fresh=is_custom)
    total = require_int("The number of runs in the whole grid", runs * len(cells), 1, MAX_RUNS)
    table = RunTable(cells, describe(cells, runs, seed, max_evaluations, target))
    with nullcontext() if out is None else SweepFile(out, table).resumed() as save:
        if len(table) < total:
            try:
                with crew as available:
                    _complete(table, total, available, save, progress)
            except WorkerError as error:
                saved = _saved(len(table), total, out)
                raise InputError(f"{error.cause} {saved} {error.remedy}") from None
    return table.frame()


def _saved(ended: int, total: int, out: str | os.PathLike[str] | None) -> str:
    if not ended:
        return "No run has ended."
    if out is None:
        return f"{ended:,} of {total:,} runs had ended; with a file as `out` they would be kept."
    return f"{ended:,} of {total:,} runs are saved in {os.fspath(out)!r}, and will be kept."


def _complete(
    table: RunTable, total: int, workers: Workers, save: Save | None, progress: bool
) -> None:
    errand = errand_maker(in_this_process=workers.in_this_process)
    planner = Planner(table, in_this_process=workers.in_this_process)
    with tqdm(total=total, initial=len(table), unit="run", disable=not progress) as bar:
        while len(table) < total:
            batches = list(planner.next_round(workers.number))
            with closing(workers.results(map(errand, batches))) as results:
                for result in results:
                    if result is None:
                        raise WorkerError(
                            "A worker lacks edo_lib, or has another copy of it than this one.",
                            "Install this copy for every worker, and restart them.",
                        )
                    cell = table.cells[result.cell]
                    if save:
                        save(table.rows_of(cell, result.outcomes))
                    table.add(cell, result.outcomes)
                    planner.observe(result)
                    bar.update(len(result.outcomes))
