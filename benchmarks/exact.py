"""How far the exact tools reach: each case in a process of its own, for its peak memory."""

import time
from collections.abc import Callable, Iterator
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from math import comb
from multiprocessing import get_context

import networkx as nx

import edo_lib as edo
from benchmarks.processes import peak_memory
from benchmarks.report import hardware, markdown_table, verdict, write_fragment
from edo_lib.fronts.algorithms import Algorithm
from edo_lib.paper.diversity import Population

SMALL, LARGE = 1_000, 100_000
Instance = tuple[edo.CoverProblem, Population]


def padded(mu: int, n: int = LARGE) -> Instance:
    return edo.paper_trap(mu, isolated=n - 8)


def families() -> Instance:
    problem = edo.CoverProblem(nx.florentine_families_graph(), k=9)
    return problem, (problem.covers()[0],) * 2


def optimum(instance: Instance) -> float:
    return edo.optimum(instance[0], len(instance[1]))


def run(instance: Instance) -> float:
    return edo.run(edo.MuPlusLambda(4), *instance).diversity


def iterations(algorithm: Algorithm, instance: Instance, target: int | None = None) -> float:
    return edo.exact_runtime(algorithm, *instance, target=target).expected_iterations


def sampled(instance: Instance) -> float:
    return float(edo.sample_runtimes(edo.MuPlusLambda(1500), *instance, runs=600).iterations.mean())


PADDED = {
    "`optimum`": optimum,
    "`run`, no target": run,
    "chain, (μ+4) EA": partial(iterations, edo.MuPlusLambda(4)),
    "chain, (1_μ+1_μ) EA": partial(iterations, edo.OneMuPlusOneMu()),
}


def measure(build: Callable[[], Instance], job: Callable[[Instance], float]) -> tuple[float, ...]:
    """The result, the processor time with the imports that it needs, and the peak memory."""
    began = time.process_time()
    return job(build()), time.process_time() - began, peak_memory()


def reach_rows() -> Iterator[list[str]]:
    # The paper's graph has 9 covers, and each isolated vertex pads the smallest to one more.
    covers = f"{LARGE + 1:,} covers (2,500)"
    cases = [
        (f"Padded trap, μ = {mu}: {name}", covers, partial(padded, mu), job)
        for mu in (2, 4)
        for name, job in PADDED.items()
    ]
    populations = f"{comb(len(families()[0].covers()) + 1, 2):,} populations (5,000)"
    one = partial(iterations, edo.MuPlusOne(), target=12)
    grid, many = partial(edo.grid_trap, 3), partial(iterations, edo.MuPlusLambda(10_000))
    cases += [
        ("Florentine families: chain, (μ+1) EA", populations, families, one),
        ("Grid: chain, λ = 10,000", "10,000 offspring (100)", grid, many),
        ("Grid: 600 runs, λ = 1,500", f"{comb(1503, 3):,} subsets (1,000,000)", grid, sampled),
    ]
    for name, size, build, job in cases:
        with ProcessPoolExecutor(1, mp_context=get_context("spawn")) as process:
            result, seconds, memory = process.submit(measure, build, job).result()
        met = seconds < 60 and memory < 2e9
        figures = f"{result:,.6g}", f"{seconds:.1f}\xa0s", f"{memory / 1e9:.2f}\xa0GB"
        yield [name, size, *figures, "met" if met else "**missed**"]


def best_seconds(job: Callable[[Instance], float], n: int) -> float:
    times = []
    for _ in range(5):
        instance = padded(4, n)
        began = time.process_time()
        job(instance)
        times.append(time.process_time() - began)
    return min(times)


def growth_rows() -> Iterator[list[str]]:
    for name, job in PADDED.items():
        small, large = best_seconds(job, SMALL), best_seconds(job, LARGE)
        ratio = large / small
        costs = f"{small * 1e3:.1f} ms", f"{large * 1e3:.1f} ms"
        yield [name, *costs, f"{ratio:.2f}", verdict("≤ 2", ratio <= 2)]


def main() -> None:
    reach = ["Case", "Size (limit without the technique)", "Result", "Time", "Memory", "Goal"]
    growth = ["Padded trap, μ = 4", f"n = {SMALL:,}", f"n = {LARGE:,}", "Ratio", "Goal"]
    parts = [
        f"Measured on: {hardware()}.",
        markdown_table(reach, reach_rows()),
        markdown_table(growth, growth_rows()),
    ]
    write_fragment("exact", "\n\n".join(parts))


if __name__ == "__main__":
    main()
