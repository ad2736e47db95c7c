"""Chapter 7: the census of traps as tables and pictures."""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from fractions import Fraction
from itertools import combinations
from math import factorial, gcd, prod
from typing import NamedTuple

import networkx as nx
import pandas as pd
from matplotlib.figure import Figure

from edo_lib.analysis.census import TrappedInstance, census
from edo_lib.errors import counted
from edo_lib.paper.instances import paper_graph
from edo_lib.presentation.graphs import draw_graph, filled
from edo_lib.presentation.outputs import Check
from edo_lib.presentation.own_graph import layout_of
from edo_lib.presentation.style import new_figure, styled
from edo_lib.presentation.text import listed, percent


class Scope(NamedTuple):
    exactly: bool
    mu: int
    n: int

    @property
    def reading(self) -> str:
        return "exactly k" if self.exactly else "at most k"


Census = Mapping[Scope, list[TrappedInstance]]


def _partitions(n: int, largest: int) -> Iterator[tuple[int, ...]]:
    if n == 0:
        yield ()
    for first in range(1, min(n, largest) + 1):
        yield from ((first, *rest) for rest in _partitions(n - first, first))


def count_graphs(n: int) -> int:
    """The graphs on n vertices up to isomorphism, by Burnside's lemma over cycle types.

    >>> [count_graphs(n) for n in range(1, 9)]
    [1, 2, 4, 11, 34, 156, 1044, 12346]
    """
    total = Fraction(0)
    for cycles in _partitions(n, n):
        orbits = sum(c // 2 for c in cycles) + sum(gcd(a, b) for a, b in combinations(cycles, 2))
        total += Fraction(2**orbits, prod(c**r * factorial(r) for c, r in Counter(cycles).items()))
    return int(total)


def take_census(mus: Sequence[int], max_n: int, mus_at_8: Sequence[int]) -> Census:
    scopes = [
        Scope(exactly, mu, n)
        for exactly in (False, True)
        for mu in sorted({*mus, *mus_at_8})
        for n in range(1, 9 if mu in mus_at_8 else max_n + 1)
    ]
    return {scope: census(scope.n, scope.mu, exactly=scope.exactly) for scope in scopes}


def graphs_with_trap(instances: Sequence[TrappedInstance]) -> int:
    return len({instance.graph for instance in instances})


def count_table(found: Census) -> pd.DataFrame:
    rows: dict[tuple[str, int | None], dict[str, int]] = {
        ("all graphs", None): {f"n = {n}": count_graphs(n) for n in sorted({s.n for s in found})}
    }
    for scope, instances in found.items():
        rows.setdefault((scope.reading, scope.mu), {})[f"n = {scope.n}"] = graphs_with_trap(
            instances
        )
    return pd.DataFrame({"covers": reading, "μ": mu} | row for (reading, mu), row in rows.items())


def summary(found: Census) -> str:
    """A sentence on each μ at its largest n."""
    last = {scope.mu: scope for scope in found if not scope.exactly}.values()
    shares = (
        rf"{percent(graphs_with_trap(found[s]) / count_graphs(s.n))} of the graphs with "
        rf"$n = {s.n}$ for $\mu = {s.mu}$"
        for s in last
    )
    exactly = sum(graphs_with_trap(found[scope]) for scope in found if scope.exactly)
    return (
        f"With covers of at most $k$ vertices, there is a trap in {listed(shares)}. With covers of "
        f"exactly $k$, the whole table has {counted(exactly, 'graph')} with a trap."
    )


def radius_table(found: Census) -> pd.DataFrame:
    rows = []
    for exactly, mu in dict.fromkeys(scope[:2] for scope in found):
        scopes = [scope for scope in found if scope[:2] == (exactly, mu)]
        instances = [instance for scope in scopes for instance in found[scope]]
        radii = Counter(trap.radius for instance in instances for trap in instance.traps)
        rows.append(
            {"covers": scopes[0].reading, "μ": mu, "up to n": scopes[-1].n}
            | {"instances": len(instances), "traps": radii.total()}
            | {f"radius {r}": radii[r] for r in range(2, mu + 1)}
        )
    return pd.DataFrame(rows)


def smallest(found: Census) -> dict[Scope, TrappedInstance]:
    """For each reading and μ, the instance with the fewest vertices, then edges."""
    first: dict[tuple[bool, int], Scope] = {}
    for scope, instances in found.items():
        if instances:
            first.setdefault(scope[:2], scope)
    return {scope: found[scope][0] for scope in first.values()}


@styled
def gallery(examples: Mapping[Scope, TrappedInstance], seed: int) -> Figure:
    figure = new_figure(1.75 * len(examples))
    rows = figure.subfigures(len(examples), 1, squeeze=False)[:, 0]
    columns = max(4, *(scope.mu for scope in examples))
    for row, (scope, instance) in zip(rows, examples.items(), strict=True):
        trap, layout = instance.traps[0], layout_of(instance.graph, seed)
        row.suptitle(
            rf"$\mu = {scope.mu}$, covers of {scope.reading} = {instance.k}:  "
            f"$D = {trap.diversity}$ against {instance.optimum}, escape radius {trap.radius}",
            size=10,
        )
        grid = row.add_gridspec(1, 2 * columns)
        for i, cover in enumerate(trap.population):
            left = columns - scope.mu + 2 * i
            ax = row.add_subplot(grid[left : left + 2])
            draw_graph(ax, instance.graph, layout, filled(cover), diameter=11, labels={})
            ax.set_aspect(1)
    return figure


def check_only_the_papers_graph() -> Check:
    instances = [instance for n in range(1, 9) for instance in census(n, 2, exactly=True)]
    same = all(nx.is_isomorphic(i.graph, paper_graph()) for i in instances)
    return Check(
        "exhaustive",
        f"All {sum(map(count_graphs, range(1, 9))):,} graphs on up to 8 vertices, and every $k$.",
        f"{counted(len(instances), 'instance has', 'instances have')} a trap: "
        f"{'the' if same else 'not only the'} paper's graph, with $k$ = "
        f"{listed(i.k for i in instances)}.",
        same and [i.k for i in instances] == [4],
    )


def check_smallest() -> Check:
    expected = {
        2: ("the star with four leaves", nx.star_graph(4)),
        3: ("the wheel", nx.wheel_graph(7)),
        4: ("the star with three leaves", nx.star_graph(3)),
    }
    findings, holds = [], True
    for mu, (name, graph) in expected.items():
        instances = [i for n in range(1, len(graph) + 1) for i in census(n, mu, exactly=False)]
        same = {nx.is_isomorphic(i.graph, graph) for i in instances} == {True}
        findings.append(
            rf"For $\mu = {mu}$ it is {'' if same else 'not '}{name} alone, with $k$ = "
            f"{listed(i.k for i in instances)}."
        )
        holds &= same
    return Check(
        "exhaustive",
        "Every graph with at most as many vertices as the one named, and every $k$.",
        " ".join(findings),
        holds,
    )
