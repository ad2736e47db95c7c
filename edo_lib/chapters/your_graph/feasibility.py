"""How many offspring are feasible, as k grows."""

from random import Random

import networkx as nx
import numpy as np
import pandas as pd
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator, PercentFormatter

from edo_lib.chapters.your_graph.source import Task, choose_k
from edo_lib.paper.diversity import Individual
from edo_lib.paper.mutation import jump_and_repair
from edo_lib.paper.problem import CoverProblem
from edo_lib.presentation.estimates import share
from edo_lib.presentation.runtimes import key, legend_below, plot_estimates
from edo_lib.presentation.style import HEAVY_TAILED, ONE_OFFSPRING, new_figure, styled
from edo_lib.solver import heavy_tailed_run

_LOOKS = {"jump-and-repair": ONE_OFFSPRING, "heavy-tailed": HEAVY_TAILED}
PAPERS, OURS = _LOOKS
_SAMPLES, _FEWEST_SAMPLES, _WORK = 4_000, 100, 2_000_000
_SHIPPED = {
    "Florentine families": nx.florentine_families_graph,
    "southern women": nx.davis_southern_women_graph,
    "karate club": nx.karate_club_graph,
    "Les Misérables": nx.les_miserables_graph,
}


def _shares(problem: CoverProblem, cover: Individual, mu: int, seed: int) -> dict[str, object]:
    """Jump-and-repair works on full covers, so its parents are `cover` padded at random to k."""
    rng, spare = Random(seed), problem.k - len(cover)
    outside = [v for v in problem.positions if v not in cover]
    size = len(problem.positions) + problem.graph.size()
    samples = int(np.clip(_WORK // size, _FEWEST_SAMPLES, _SAMPLES))
    parents = (cover.union(rng.sample(outside, spare)) for _ in range(samples))
    feasible = sum(len(jump_and_repair(problem, x, rng)) <= problem.k for x in parents)
    run = heavy_tailed_run(problem, [cover] * mu, seed=seed, max_evaluations=_SAMPLES)
    ours = share(run.feasible_offspring, run.evaluations) if run.evaluations else None
    return {"k": problem.k, PAPERS: share(feasible, samples), OURS: ours}


def across_graphs(mu: int, slack: int, seed: int) -> pd.DataFrame:
    tasks = {name: choose_k(make(), None, slack, seed) for name, make in _SHIPPED.items()}
    return pd.DataFrame(
        {"graph": name} | _shares(task.problem, task.first_cover, mu, seed)
        for name, task in tasks.items()
    )


def across_k(task: Task, mu: int, seed: int) -> pd.DataFrame:
    """From the smallest cover found up to all the vertices, by way of the task's own k."""
    graph, cover = task.problem.graph, task.first_cover
    ks = {*np.linspace(len(cover), len(graph), 9).astype(int).tolist(), task.problem.k}
    return pd.DataFrame(_shares(CoverProblem(graph, k), cover, mu, seed) for k in sorted(ks))


@styled
def feasibility_figure(graphs: pd.DataFrame, own: pd.DataFrame) -> Figure:
    figure = new_figure(3.4)
    left, right = figure.subplots(1, 2, sharey=True)
    graphs = graphs.sort_values("k", kind="stable")
    for name, look in _LOOKS.items():
        plot_estimates(left, range(len(graphs)), graphs[name], look)
        plot_estimates(right, own["k"], own[name], look)
    ticks = [f"{row.graph.replace(' ', chr(10))}\n$k = {row.k}$" for row in graphs.itertuples()]
    left.set_xticks(range(len(graphs)), ticks, size=8.5)
    left.set(title="four graphs, the same slack", ylabel="feasible offspring")
    left.margins(x=0.15)
    left.yaxis.set_major_formatter(PercentFormatter(1))
    right.set(title="this graph, more slack", xlabel="$k$")
    right.xaxis.set_major_locator(MaxNLocator(6, integer=True))
    for ax in left, right:
        ax.grid(True)
    legend_below(figure, [key(name, look) for name, look in _LOOKS.items()])
    return figure
