"""Benchmark the live cells: what a page loads, the time to the first result, and the slowdown."""

import subprocess
import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from statistics import median
from tempfile import TemporaryDirectory

from playwright.sync_api import Locator, expect, sync_playwright

from benchmarks.report import hardware, markdown_table, verdict, write_fragment
from edo_lib.builder.pipeline import build_chapter
from edo_lib.builder.rendering import OFFLINE_FLAGS, find_browser
from edo_lib.builder.sources import find_sources

CHAPTER = "01_introduction"
REPEATS = 3
TIMEOUT_MILLISECONDS = 600_000
JOBS = {
    "`exact_runtime`, (μ+4) EA, μ = 6": (
        "edo.exact_runtime(edo.MuPlusLambda(4), *edo.paper_trap(6))"
    ),
    "`exact_runtime`, OneMax, 1,000 bits": (
        "edo.exact_runtime(edo.MuPlusOne(mutation=edo.standard_bit_mutation), "
        "edo.Problem(range(1000), fitness=len, threshold=1000, symmetric=True), [set()])"
    ),
    "`local_optima`, μ = 12": "edo.local_optima(edo.paper_trap()[0], mu=12)",
    "`run`, 20,000 evaluations": (
        "edo.run(edo.MuPlusOne(), *edo.paper_trap(), max_evaluations=20_000)"
    ),
    "`sample_runtimes`, 1,000 runs": (
        "edo.sample_runtimes(edo.MuPlusLambda(2), *edo.paper_trap(), runs=1000)"
    ),
}
# The first call is not timed, because it imports and compiles.
TIMING_SCRIPT = """
import timeit
import edo_lib as edo
print(min(timeit.repeat(lambda: {job}, number=1, repeat={repeats} + 1)[1:]))
"""


@contextmanager
def first_cell(page_file: Path, requested: list[str]) -> Iterator[Locator]:
    """Open the page in a new browser, and add the address of each of its requests to the list."""
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=find_browser(), args=OFFLINE_FLAGS)
        page = browser.new_page()
        page.on("request", lambda request: requested.append(request.url))
        page.goto(page_file.as_uri())
        page.evaluate("async () => { await window.MathJax?.startup?.promise; }")
        yield page.locator(".edo-live-ready").first


def seconds_to_run(cell: Locator) -> float:
    began = time.perf_counter()
    cell.get_by_role("button", name="Run").click()
    cell.page.wait_for_function(
        "status => /Done|Failed/.test(status.textContent)",
        arg=cell.get_by_role("status").element_handle(),
        timeout=TIMEOUT_MILLISECONDS,
    )
    seconds = time.perf_counter() - began
    expect(cell.get_by_role("status")).to_have_text("Done.")
    return seconds


def megabytes_of_live_files(site: Path, requested: list[str]) -> float:
    files = (site / "_static" / "live").iterdir()
    loaded = [file for file in files if any(url.startswith(file.as_uri()) for url in requested)]
    return sum(file.stat().st_size for file in loaded) / 1e6


def starting_rows(site: Path, page_file: Path) -> list[list[str]]:
    first_runs = []
    second_runs = []
    for _ in range(REPEATS):
        requested: list[str] = []
        with first_cell(page_file, requested) as cell:
            before = megabytes_of_live_files(site, requested)
            first_runs.append(seconds_to_run(cell))
            second_runs.append(seconds_to_run(cell))
    after = megabytes_of_live_files(site, requested)
    return [
        ["Loaded before the first Run", f"{before:.2f}\xa0MB", verdict("≤ 0.5 MB", before <= 0.5)],
        ["Loaded after it, in all", f"{after:.1f}\xa0MB", verdict("≤ 15 MB", after <= 15)],
        ["Time to the first result", f"{median(first_runs):.1f}\xa0s", ""],
        ["Time to run the cell again", f"{median(second_runs):.1f}\xa0s", ""],
    ]


def slowdown_rows(cell: Locator) -> Iterator[list[str]]:
    for name, job in JOBS.items():
        script = TIMING_SCRIPT.format(job=job, repeats=REPEATS)
        on_cpython = float(subprocess.check_output([sys.executable, "-c", script]))
        cell.get_by_role("textbox", name="Python code").fill(script)
        seconds_to_run(cell)
        in_page = float(cell.get_by_role("log").inner_text())
        times = f"{on_cpython * 1e3:,.0f}\xa0ms", f"{in_page * 1e3:,.0f}\xa0ms"
        yield [name, *times, f"{in_page / on_cpython:,.1f}"]


def main() -> None:
    with TemporaryDirectory() as out:
        folder = build_chapter(find_sources(), Path(out), CHAPTER, profile="full", overrides={})
        site = folder / "html"
        page_file = site / "notebooks" / f"{CHAPTER}.html"
        starting = markdown_table(["Chapter 1", "Result", "Goal"], starting_rows(site, page_file))
        with first_cell(page_file, []) as cell:
            version = cell.page.context.browser.version
            header = ["Job", "CPython", "In the page", "Ratio"]
            slowdown = markdown_table(header, slowdown_rows(cell))
    write_fragment(
        "live", f"Measured on: {hardware()}, Chromium {version}.\n\n{starting}\n\n{slowdown}"
    )


if __name__ == "__main__":
    main()
