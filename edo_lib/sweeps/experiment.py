"""A sweep from start to end: plan the grid, resume the file, make the missing runs."""

import os
from contextlib import AbstractContextManager, nullcontext
from typing import TYPE_CHECKING

from tqdm import tqdm

from edo_lib.errors import InputError, each_warning_once, require_int, require_number
from edo_lib.simulation.layout import Outcome
from edo_lib.simulation.repeating import warn_of_unrepeatable_run
from edo_lib.sweeps.cells import Algorithms, Cell, Instances, Numbers, plan
from edo_lib.sweeps.cluster import cluster_workers, require_address
from edo_lib.sweeps.dispatch import run_here, run_on_workers
from edo_lib.sweeps.local import WorkerError, Workers, local_workers
from edo_lib.sweeps.settings import describe
from edo_lib.sweeps.shipping import IS_ON_WORKER, MismatchError
from edo_lib.sweeps.storage import Save, SweepFile
from edo_lib.sweeps.table import RunTable

if TYPE_CHECKING:
    from pandas import DataFrame

MAX_RUNS = 2_000_000
MAX_WORKERS = 1024
Pool = AbstractContextManager[Workers | None]


@each_warning_once()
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
    workers
        The number of local processes, by default one for each core. It does not affect the results:
        if a worker could give other ones, this process makes those runs itself, with a warning.
    scheduler
        The address of a Dask scheduler, whose workers are then used in the same way.
    progress
        Whether to show a progress bar.

    Returns
    -------
    pandas.DataFrame
        A row a run. A cell's rows do not depend on the other cells.

    Examples
    --------
    >>> from edo_lib import sweep
    >>> table = sweep("paper", mu=2, algorithms=["mu+1", "mu+2"], runs=20,
    ...               max_evaluations=10_000, workers=1, progress=False)
    >>> table.groupby("algorithm").solved.sum().to_dict()
    {'mu+1': 0, 'mu+2': 20}
    """
    if IS_ON_WORKER.get():  # each worker would start workers in turn
        raise MismatchError("one of your modules starts a sweep when it is imported or called")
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
    total = require_int("The number of runs in the whole grid", runs * len(cells), 1, MAX_RUNS)
    table = RunTable(cells, describe(cells, runs, seed, max_evaluations, target))
    with nullcontext() if out is None else SweepFile(out, table).resumed() as save:
        try:
            if len(table) < total:
                _complete(table, total, _workers(cells, workers, scheduler), save, progress)
        except WorkerError as error:
            cause, remedy = error.args
            raise InputError(f"{cause} {_saved(len(table), total, out)} {remedy}") from None
    return table.frame()


def _workers(cells: list[Cell], number: int | None, scheduler: str | None) -> Pool:
    from joblib import cpu_count

    if scheduler:
        return cluster_workers(scheduler)
    number = number or cpu_count()
    is_custom = any(cell.is_custom for cell in cells)
    return nullcontext() if number == 1 else local_workers(number, fresh=is_custom)


def _saved(ended: int, total: int, out: str | os.PathLike[str] | None) -> str:
    if not ended:
        return "No run has ended."
    if out is None:
        return f"{ended:,} of {total:,} runs had ended; with a file as `out` they would be kept."
    return f"{ended:,} of {total:,} runs are saved in {os.fspath(out)!r}, and will be kept."


def _complete(table: RunTable, total: int, pool: Pool, save: Save | None, progress: bool) -> None:
    def record(cell: Cell, outcomes: list[Outcome]) -> None:
        if save:
            save(table.rows_of(cell, outcomes))
        table.add(cell, outcomes)
        bar.update(len(outcomes))

    with tqdm(total=total, initial=len(table), unit="run", disable=not progress) as bar:
        with pool as workers:
            if workers:
                run_on_workers(table, workers, record)
        tests = run_here(table, record)
    for cell, test in zip(table.cells, tests, strict=True):
        if not cell.trial:
            continue
        # The trial counts too: it may have used up a schedule before the first run began.
        longest = max(iterations for _, iterations, *_ in table.ended[cell.key].values())
        if not cell.trial.repeats(longest) or not test.runs_repeat():
            warn_of_unrepeatable_run(repr(cell.key.algorithm))
