"""Theorem 1's bound, and exact checks of it and of its limits."""

from collections.abc import Iterator

import networkx as nx

from edo_lib.analysis.chain import build_chain
from edo_lib.analysis.exact import exact_runtime
from edo_lib.analysis.landscape import Landscape
from edo_lib.chapters.small_graphs import all_graphs, minimum_cover_size
from edo_lib.paper.algorithms import MuPlusLambda, OneMuPlusOneMu
from edo_lib.paper.diversity import total_hamming
from edo_lib.paper.instances import complete_bipartite, paper_trap
from edo_lib.paper.problem import CoverProblem
from edo_lib.presentation.outputs import Check
from edo_lib.presentation.text import number


def success_bound(k: int, mu: int, n: int) -> float:
    """The theorem's p. It says nothing unless n > kμ.

    >>> success_bound(k=1, mu=2, n=4), success_bound(k=4, mu=2, n=8)
    (0.0625, 0.0)
    """
    return (max(1 - k * mu / n, 0) / 2) ** (k * mu)


def _padded(graph: nx.Graph, k: int, n: int) -> CoverProblem:
    return CoverProblem(nx.compose(graph, nx.empty_graph(n)), k)


def _small_instances() -> Iterator[tuple[CoverProblem, int]]:
    """With the least k nothing is padded and n may be large. With one more, covers abound."""
    for graph in all_graphs(5):
        if not nx.number_of_isolates(graph):
            k = minimum_cover_size(graph)
            yield from ((_padded(graph, k, 4 * (k * mu) ** 2), mu) for mu in (2, 3))
            if len(graph) <= 3:
                yield _padded(graph, k + 1, 4 * (k + 1)), 2


def check_theorem_1() -> Check:
    ratios = []
    for problem, mu in _small_instances():
        landscape = Landscape(problem, mu)
        starts = [p for p in landscape.populations() if total_hamming(p) < landscape.optimum]
        bound = success_bound(problem.k, mu, len(problem.positions))
        for algorithm in (OneMuPlusOneMu(), MuPlusLambda(mu)) if starts else ():
            ratios += list(
                build_chain(algorithm, problem, starts, landscape.optimum).success / bound
            )
    return Check(
        "exact",
        r"Both EAs, with $\lambda = \mu$, from every population that is not optimal. All graphs on "
        r"up to 5 vertices, none of them isolated, with the least $k$ and $\mu$ = 2 and 3, padded "
        r"to $n = 4(k\mu)^2$; those on up to 3 also with the next $k$ and $\mu = 2$, padded to "
        r"$n = 2k\mu$.",
        f"In {len(ratios):,} cases the chance of success in one iteration is at least "
        f"{min(ratios):.2f} times the bound.",
        min(ratios) >= 1,
    )


def check_exponent() -> Check:
    k, mu = 5, 4
    time = exact_runtime(OneMuPlusOneMu(), *complete_bipartite(k, mu, isolated=10_000))
    return Check(
        "exact",
        rf"The $(1_\mu+1_\mu)$ EA with $\mu = {mu}$ on $K_{{{k},{k}}}$ "
        "and 10,000 isolated vertices.",
        rf"It takes {time.expected_iterations:,.2f} iterations, where $2^{{k+\mu}}$ is "
        rf"{2 ** (k + mu)} and $2^{{k\mu}}$ is {2 ** (k * mu):,}.",
        2 ** (k + mu) < time.expected_iterations <= 2 ** (k * mu),
    )


def check_small_graph() -> Check:
    problem, trap = paper_trap()
    time = exact_runtime(OneMuPlusOneMu(), problem, trap).expected_iterations
    bound = 2 ** (problem.k * len(trap))
    return Check(
        "exact",
        r"The $(1_\mu+1_\mu)$ EA from $V_1, V_2$ on the paper's graph, where $n = k\mu$.",
        rf"It takes {number(time)} iterations, and $2^{{k\mu}}$ is {bound}.",
        time > bound,
    )


def check_star() -> Check:
    problem = CoverProblem(nx.star_graph(4), k=4)
    landscape = Landscape(problem, mu=2)
    optima = [p for p in landscape.populations() if total_hamming(p) == landscape.optimum]
    smallest = max(min(map(len, population)) for population in optima)
    start = [{0, 1, 2, 3}] * 2
    chances = [
        exact_runtime(algorithm, problem, start).success_probability
        for algorithm in (OneMuPlusOneMu(), MuPlusLambda(2))
    ]
    return Check(
        "exact",
        r"Both EAs on the star $K_{1,4}$ with $k = 4$ and $\mu = 2$, from covers of four vertices.",
        f"The optimum $D = {landscape.optimum}$ needs a cover of size {smallest}, and is reached "
        f"with probability {number(max(chances))}.",
        smallest < problem.k and max(chances) == 0,
    )
