"""The search for a small cover, and for the proof that none is smaller."""

from collections.abc import Iterator
from dataclasses import dataclass

import networkx as nx
import numpy as np

from edo_lib.errors import InputError, require_int
from edo_lib.paper.diversity import Individual
from edo_lib.solver.budget import Budget
from edo_lib.solver.cliques import clique_partition, count_cliques, covering_cliques
from edo_lib.solver.edge_weighting import EdgeWeighting
from edo_lib.solver.models import cover_model, fits
from edo_lib.solver.numbered import Flags, NumberedGraph, labelled
from edo_lib.solver.peeling import peel
from edo_lib.solver.prover import findings

_FIRST_STEPS_PER_VERTEX = 100
_FIRST_SHARE = 0.15


class NoCoverError(InputError):
    """No cover of at most k vertices was found. `proved` says whether none exists."""

    def __init__(self, message: str, *, proved: bool = False) -> None:
        super().__init__(message)
        self.proved = proved


class CoverFinder:
    """Holds the smallest cover so far; no cover has fewer than `lower_bound` vertices."""

    def __init__(self, graph: NumberedGraph, budget: Budget, rng: np.random.Generator) -> None:
        unlooped = ~graph.looped()
        peeled = peel(graph.induced(unlooped))
        self._core = np.zeros(len(graph), dtype=bool)
        self._core[unlooped] = peeled.core
        self._settled = ~unlooped
        self._settled[unlooped] = peeled.cover & ~peeled.core
        self._graph, self._budget = graph.induced(self._core), budget
        self._walk = EdgeWeighting(self._graph, peeled.cover[peeled.core], rng)
        self._best = self._walk.best.copy()
        self._most_omitted: float = count_cliques(clique_partition(self._graph))

    @property
    def cover(self) -> Flags:
        cover = self._settled.copy()
        cover[self._core] = self._best
        return cover

    @property
    def size(self) -> int:
        return int(np.count_nonzero(self._settled) + np.count_nonzero(self._best))

    @property
    def lower_bound(self) -> int:
        return int(np.count_nonzero(self._settled) + len(self._graph) - self._most_omitted)

    @property
    def proved(self) -> bool:
        return self.size == self.lower_bound

    def _offer(self, cover: Flags) -> None:
        if np.count_nonzero(cover) < np.count_nonzero(self._best):
            self._best = cover.copy()

    def _steps(self, count: float) -> Iterator[None]:
        for steps in self._budget.slices(count):
            self._walk.advance(steps)
            self._offer(self._walk.best)
            yield

    def shrink(self, share: float, *, enough: int = 0) -> None:
        """Search until `share` of the budget is gone, or the cover is minimum or small enough.

        A short search comes first in any case: a smaller cover leaves more room for diversity.
        """
        budget = self._budget

        def done() -> bool:
            refuted = 0 < enough < self.lower_bound and budget.spent(_FIRST_SHARE)
            return self.proved or self.size <= enough or refuted

        for _ in self._steps(0 if self.proved else _FIRST_STEPS_PER_VERTEX * len(self._graph)):
            if self.proved or budget.spent(_FIRST_SHARE):
                break
        steps = self._steps(np.inf)
        cliques = None if done() else covering_cliques(self._graph, budget)
        if cliques and fits(cliques, len(self._graph), rows=1, mu=0):
            for bound, values in findings(cover_model(cliques, self._best), budget, share, steps):
                self._most_omitted = min(self._most_omitted, bound)
                if values is not None:
                    self._offer(values == 0)
                if done():
                    break
        while not done() and not budget.spent(share):
            next(steps, None)

    def require(self, k: int) -> None:
        """Find a cover of at most k vertices, or raise `NoCoverError`."""
        if self.size > k or not self._budget.evaluations:
            self.shrink(1, enough=k)
        if self.size <= k:
            return
        smallest = f"The smallest cover found has {self.size:,} vertices"
        if self.lower_bound > k:
            minimum = ", which is the minimum" if self.proved else ""
            raise NoCoverError(
                f"No cover of size {k:,} exists (proved). {smallest}{minimum}. "
                f"Choose k ≥ {self.size:,}.",
                proved=True,
            )
        limit = "in time" if self._budget.late() else "within max_evaluations"
        raise NoCoverError(
            f"No cover of size {k:,} was found {limit}, though one may exist. {smallest}, and none "
            f"has fewer than {self.lower_bound:,}. Choose k ≥ {self.size:,}, or search for longer."
        )


@dataclass(frozen=True)
class SmallestCover:
    cover: Individual
    proved: bool


def smallest_cover(
    graph: nx.Graph, *, seed: int, seconds: float | None = None, max_evaluations: int | None = None
) -> SmallestCover:
    """The smallest cover that the budget finds, and whether it is proved to be a minimum one.

    Without `seconds` the result depends on the arguments alone.

    >>> found = smallest_cover(nx.karate_club_graph(), seed=1, max_evaluations=10_000)
    >>> len(found.cover), found.proved
    (14, True)
    """
    budget = Budget(seconds, max_evaluations)
    rng = np.random.default_rng(require_int("seed", seed, 0))
    finder = CoverFinder(NumberedGraph.of(dict(graph.adjacency())), budget, rng)
    finder.shrink(1)
    return SmallestCover(labelled(finder.cover, list(graph)), finder.proved)
