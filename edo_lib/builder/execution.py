"""Running the notebooks that the cache lacks, side by side."""

from collections.abc import Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor, as_completed

from joblib import cpu_count
from tqdm import tqdm

from edo_lib.builder.cache import Cache, Run
from edo_lib.builder.kernel import Execution, cell_name
from edo_lib.builder.plan import Job
from edo_lib.builder.sources import code_cells

# Started first, so that no core idles while the last notebook runs.
SLOWEST = ("03_local_optimum", "04_runtime", "07_census", "09_greedy", "10_depth", "11_cost")


def execute(jobs: Sequence[Job], cache: Cache) -> dict[str, Run]:
    """Execute and store each job. The first failure, or Ctrl-C, stops them all."""
    jobs = sorted(jobs, key=lambda job: job.stem not in SLOWEST)
    cells = sum(len(code_cells(job.notebook)) for job in jobs)
    runs = {}
    with (
        tqdm(total=cells, desc="Executing", unit="cell", leave=False, disable=None) as bar,
        ThreadPoolExecutor(cpu_count()) as pool,
    ):
        executions = [Execution(job, bar.update) for job in jobs]
        try:
            futures = {pool.submit(e.run): job for e, job in zip(executions, jobs, strict=True)}
            for future in as_completed(futures):
                job = futures[future]
                runs[job.stem] = run = future.result()
                cache.store(job, run)
                bar.update()
                report(f"{job.stem}: executed in {run.seconds:.1f} s")
        finally:
            pool.shutdown(wait=False, cancel_futures=True)
            for execution in executions:
                execution.stop()
    return runs


def report(line: str) -> None:
    """Print a line of progress without tearing the bar."""
    with tqdm.external_write_mode():
        print(line, flush=True)


def warnings(job: Job, run: Run) -> Iterator[str]:
    """What the cells wrote to stderr, which the pages leave out."""
    for index, outputs in enumerate(run.outputs):
        if text := "".join(o["text"] for o in outputs if o.get("name") == "stderr").strip():
            yield f"Warning from {cell_name(job, index)}:\n{text}"
