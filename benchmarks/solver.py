"""The solver against a plain CP-SAT model on published graphs, and on one very large graph.

`python -m benchmarks.solver --only karate --only jean` tries a few rows and stores nothing.
"""

import json
import resource
import subprocess
import sys
from collections.abc import Sequence
from importlib.metadata import version
from pathlib import Path
from tempfile import TemporaryDirectory
from time import perf_counter
from typing import NamedTuple

import click
import networkx as nx
from ortools.sat.python import cp_model

from benchmarks.published import LIST, SETTING, Row, gathered, listed
from benchmarks.report import hardware, markdown_table, show, write_fragment
from edo_lib import CoverProblem, InputError, most_diverse, read_graph, total_hamming
from edo_lib.solver import smallest_cover
from edo_lib.solver.search import compile_kernels

SECONDS = 10
CORES = 2
LARGE_VERTICES, LARGE_EDGES = 100_000, 300_000


class Outcome(NamedTuple):
    diversity: int | None
    bound: int | None
    seconds: float

    @property
    def proved(self) -> bool:
        return self.diversity is not None and self.diversity == self.bound

    def cells(self) -> list[str]:
        if self.diversity is None:
            return ["none", ""]
        bound = f"proved, {self.seconds:.1f} s" if self.proved else f"{self.bound:,}"
        return [f"{self.diversity:,}", bound]


def default_method(problem: CoverProblem, mu: int) -> Outcome:
    started = perf_counter()
    best = most_diverse(problem, mu, seconds=SECONDS, seed=1)
    seconds = perf_counter() - started
    problem.require_feasible(best.population, "The benchmark")
    return Outcome(total_hamming(best.population), best.upper_bound, seconds)


def plain_cp_sat(problem: CoverProblem, mu: int) -> Outcome:
    model, shares = cp_model.CpModel(), []
    covers = [{v: model.new_bool_var("") for v in problem.positions} for _ in range(mu)]
    for cover in covers:
        model.add(sum(cover.values()) <= problem.k)
        for u, v in problem.graph.edges:
            model.add_bool_or(cover[u], cover[v])
    for v in problem.positions:
        count = model.new_int_var(0, mu, "")
        shares.append(model.new_int_var(0, mu * mu // 4, ""))
        model.add(count == sum(cover[v] for cover in covers))
        model.add_element(count, [n * (mu - n) for n in range(mu + 1)], shares[-1])
    model.maximize(sum(shares))
    solver = cp_model.CpSolver()
    solver.parameters.max_time_in_seconds, solver.parameters.num_workers = SECONDS, CORES
    if solver.solve(model) not in (cp_model.OPTIMAL, cp_model.FEASIBLE):
        return Outcome(None, None, solver.wall_time)
    found, bound = round(solver.objective_value), round(solver.best_objective_bound)
    return Outcome(found, bound, solver.wall_time)


def comparison(graphs: Sequence[tuple[Row, nx.Graph]], mu: int) -> str:
    lines, pairs = [], []
    for row, graph in graphs:
        click.echo(f"μ = {mu}: {row['file']}", err=True)
        problem = CoverProblem(graph, int(row["k"]))
        ours, plain = default_method(problem, mu), plain_cp_sat(problem, mu)
        sizes = f"{len(graph):,}", f"{problem.k:,}"
        lines.append([row["file"], *sizes, *ours.cells(), *plain.cells()])
        pairs.append((ours, plain))
    leads = [ours.diversity - (-1 if p.diversity is None else p.diversity) for ours, p in pairs]
    summary = (
        f"**μ = {mu}.** The default method's D is higher than plain CP-SAT's on "
        f"{sum(lead > 0 for lead in leads)} of the {len(pairs)} graphs, equal on {leads.count(0)} "
        f"and lower on {sum(lead < 0 for lead in leads)}. It proves "
        f"{sum(ours.proved for ours, _ in pairs)} optima and plain CP-SAT "
        f"{sum(plain.proved for _, plain in pairs)}. Its longest run takes "
        f"{max(ours.seconds for ours, _ in pairs) / SECONDS:.3f} times the limit."
    )
    met = [
        ours.diversity >= int(row["found"])
        for (row, _), (ours, _) in zip(graphs, pairs, strict=True)
        if row.get("found")
    ]
    if mu == 4 and met:
        summary += f" It reaches {sum(met)} of the {len(met)} reference values in `graphs.tsv`."
    header = ["graph", "n", "k", "D", "bound", "plain D", "plain bound"]
    return f"{summary}\n\n{markdown_table(header, lines)}"


def hard_covers(graphs: Sequence[tuple[Row, nx.Graph]]) -> str:
    lines = []
    for row, graph in graphs:
        found = smallest_cover(graph, seed=1, seconds=3, max_evaluations=None)
        proved = "yes" if found.proved else "no"
        lines.append([f"`{row['file']}`", len(graph), len(found.cover), proved, row["min_cover"]])
    table = markdown_table(["graph", "n", "cover found", "proved", "published minimum"], lines)
    return f"**The smallest cover** found in 3 s on the graphs that have no reference k.\n\n{table}"


def large_graph() -> str:
    """Runs in a process of its own, and first: a child's peak memory starts from its parent's."""
    lines = []
    with TemporaryDirectory() as folder:
        path = Path(folder, "large.gr")
        edges = nx.gnm_random_graph(LARGE_VERTICES, LARGE_EDGES, seed=1).edges
        body = "".join(f"{u + 1} {v + 1}\n" for u, v in edges)
        path.write_text(f"p td {LARGE_VERTICES} {LARGE_EDGES}\n{body}")
        for limit in 1, SECONDS:
            command = [sys.executable, "-c", "from edo_lib.cli import main; main()", "solve"]
            command += [str(path), "--slack", "2", "--seconds", str(limit), "--json"]
            started = perf_counter()
            answer = json.loads(subprocess.run(command, stdout=subprocess.PIPE, check=True).stdout)
            whole = perf_counter() - started
            peak = resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss
            megabytes = peak * (1 if sys.platform == "darwin" else 1024) / 1e6
            counts = [f"{answer[name]:,}" for name in ("k", "diversity", "upper_bound")]
            times = f"{answer['seconds']:.2f}", f"{whole:.1f}"
            lines.append([limit, *times, f"{megabytes:,.0f}", *counts])
    header = ["limit, s", "search, s", "whole command, s", "peak memory, MB", "k", "D", "bound"]
    return (
        f"**A large graph.** `edo solve --slack 2` on a random graph of {LARGE_VERTICES:,} "
        f"vertices and {LARGE_EDGES:,} edges. The whole command also starts Python, reads the "
        f"file and prints.\n\n{markdown_table(header, lines)}"
    )


def stand_ins() -> dict[str, nx.Graph]:
    return {
        "karate_club_graph()": nx.karate_club_graph(),
        "les_miserables_graph()": nx.les_miserables_graph(),
        "davis_southern_women_graph()": nx.davis_southern_women_graph(),
        "florentine_families_graph()": nx.florentine_families_graph(),
        "gnm_random_graph(100, 200, seed=1)": nx.gnm_random_graph(100, 200, seed=1),
        "random_geometric_graph(300, 0.07, seed=1)": nx.random_geometric_graph(300, 0.07, seed=1),
        "barabasi_albert_graph(1000, 2, seed=1)": nx.barabasi_albert_graph(1000, 2, seed=1),
    }


def _with_its_k(name: str, graph: nx.Graph) -> tuple[Row, nx.Graph]:
    smallest = smallest_cover(graph, seed=1)
    if not smallest.proved:
        raise click.ClickException(f"The minimum cover of {name} was not proved.")
    return {"file": name, "k": str(len(smallest.cover) + 2)}, graph


def chosen_graphs(
    folder: str | None, only: Sequence[str]
) -> tuple[list[tuple[Row, nx.Graph]], str]:
    """The graphs, and what sets them apart from the book's, if anything."""

    def is_wanted(name: str) -> bool:
        return not only or any(word in name for word in only)

    paths = gathered(folder)
    rows = [row for row in listed() if row["min_cover"]]
    present = [row for row in rows if row["file"] in paths]
    if not present:
        graphs = [_with_its_k(*named) for named in stand_ins().items() if is_wanted(named[0])]
        return graphs, (
            "Without the published graphs, this runs on networkx's own graphs and seeded random "
            f"ones. {LIST} says where to get them; name their folder in {SETTING}."
        )
    wanted = [row for row in present if is_wanted(row["file"])]
    graphs = [(row, read_graph(paths[row["file"]], index=0)) for row in wanted]
    if len(wanted) < len(rows):
        return graphs, f"This runs on {len(wanted)} of the {len(rows)} published graphs."
    return graphs, ""


@click.command()
@click.option("--graphs", "folder", help=f"The published graphs' folder, in place of {SETTING}.")
@click.option("--only", multiple=True, help="Part of a graph's name, or 'large'. Stores nothing.")
def main(folder: str | None, only: Sequence[str]) -> None:
    """Run the solver's benchmark."""
    try:
        graphs, difference = chosen_graphs(folder, only)
    except InputError as error:
        raise click.ClickException(str(error)) from None
    if difference:
        difference += " The book's tables are left as they are."
        click.echo(difference, err=True)
    compile_kernels()
    large = [large_graph()] if not only or "large" in only else []
    with_k = [(row, graph) for row, graph in graphs if row["k"]]
    without_k = [(row, graph) for row, graph in graphs if not row["k"]]
    parts = [
        f"Measured by `python -m benchmarks solver` on {hardware()}, OR-Tools "
        f"{version('ortools')}. Each method has one run of at most {SECONDS} s on each graph, "
        "with k two above the minimum cover; reading and compiling are not timed. The plain model "
        "has a Boolean for each vertex of each cover, a clause for each edge, a limit on each "
        "size, and a table from a vertex's count to its share of D. It runs with CP-SAT's "
        f"defaults on {CORES} workers, and building it is not timed.",
        *(comparison(with_k, mu) for mu in (4, 10) if with_k),
        *([hard_covers(without_k)] if without_k else []),
        *large,
    ]
    if only or difference:
        show("\n\n".join([*parts, difference]))
    else:
        write_fragment("solver", "\n\n".join(parts))


if __name__ == "__main__":
    main()
