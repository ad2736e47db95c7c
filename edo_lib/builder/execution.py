"""Running the notebooks that the cache lacks: first their rules, then all of them side by side."""

from collections.abc import Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor, as_completed
from contextlib import chdir, redirect_stdout
from io import StringIO
from typing import Any

from joblib import cpu_count
from nbformat import NotebookNode
from tqdm import tqdm

from edo_lib.builder.cache import Cache, NotebookRun
from edo_lib.builder.kernel import Execution, cell_name
from edo_lib.builder.plan import Job
from edo_lib.builder.sources import SKIPPED, code_cells, rules_cells, tags
from edo_lib.errors import InputError


def run_here(job: Job, cells: Sequence[NotebookNode]) -> None:
    """Run code cells in this process, with the job's values as their parameters."""
    namespace: dict[str, Any] = {"__name__": "__main__", "In": []}
    for cell in cells:
        namespace["In"].append(cell.source)
        exec(cell.source, namespace)
        if "parameters" in tags(cell):
            namespace |= job.values


def check_rules(job: Job) -> None:
    """Refuse unfit parameters before any long work, by running the cells up to `rules` here."""
    cells = [cell for cell in rules_cells(job.notebook) if SKIPPED not in tags(cell)]
    try:
        with chdir(job.folder), redirect_stdout(StringIO()):
            run_here(job, cells)
    except InputError as error:
        raise InputError(f"{job.stem}: {error}") from None


def execute(jobs: Sequence[Job], cache: Cache) -> dict[str, NotebookRun]:
    """Execute and store each job. The first failure, or Ctrl-C, stops them all."""
    # The slow ones start first, so that no core idles while the last notebook runs.
    jobs = sorted(jobs, key=_is_slow, reverse=True)
    cells = sum(len(code_cells(job.notebook)) for job in jobs)
    runs = {}
    with (
        tqdm(total=cells, desc="Executing", unit="cell", leave=False, disable=None) as bar,
        ThreadPoolExecutor(cpu_count()) as pool,
    ):
        executions = [Execution(job, bar.update) for job in jobs]
        try:
            futures = {pool.submit(execution.run): execution.job for execution in executions}
            for future in as_completed(futures):
                job = futures[future]
                run = future.result()
                runs[job.stem] = run
                cache.store(job, run)
                bar.update()
                report(f"{job.stem}: executed in {run.seconds:.1f} s")
        finally:
            pool.shutdown(wait=False, cancel_futures=True)
            for execution in executions:
                execution.stop()
    return runs


def _is_slow(job: Job) -> bool:
    return any("slow" in tags(cell) for cell in job.notebook.cells)


def report(line: str) -> None:
    """Print a line of progress without tearing the bar."""
    with tqdm.external_write_mode():
        print(line, flush=True)


def warnings(job: Job, run: NotebookRun) -> Iterator[str]:
    """What the cells wrote to stderr, which the pages leave out."""
    for index, outputs in enumerate(run.outputs):
        pieces = [output["text"] for output in outputs if output.get("name") == "stderr"]
        if text := "".join(pieces).strip():
            yield f"Warning from {cell_name(job, index)}:\n{text}"
