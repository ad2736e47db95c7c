"""Once a first cover is known: search for a diverse population and bound it, in turn."""

from collections.abc import Callable, Iterator
from typing import Protocol

import numpy as np

from edo_lib.solver.budget import Budget
from edo_lib.solver.cliques import Cliques, covering_cliques, diversity_bound
from edo_lib.solver.local_search import LocalSearch
from edo_lib.solver.models import fits, population_model
from edo_lib.solver.numbered import Flags
from edo_lib.solver.prover import findings
from edo_lib.solver.reduction import reduce
from edo_lib.solver.relaxation import relaxed_bounds
from edo_lib.solver.smallest import CoverFinder

_HEAD_START_PER_CELL = 100
_SHARE_FOR_HEAD_START = 0.1
_SHARE_FOR_RELAXATION = 0.2


class Improver(Protocol):
    diversity: int

    def steps(self) -> Iterator[None]: ...


class Diversifier:
    """The default method's best population so far, and a bound on the best there is."""

    def __init__(self, finder: CoverFinder, k: int, mu: int) -> None:
        self._budget: Budget = finder.budget
        self._problem = problem = reduce(finder.graph, finder.lower_bound, k, mu, self._budget)
        start = np.tile(finder.cover[problem.kept], (mu, 1))
        self._own = LocalSearch(problem.graph, problem.k, start, self._budget, finder.rng)
        self._search: Improver = self._own
        self._report: Callable[[int, int], None] | None = None
        self.upper_bound = diversity_bound(problem.partition, mu, problem.fewest, problem.k)

    @property
    def diversity(self) -> int:
        return self._search.diversity

    @property
    def population(self) -> Flags:
        return self._problem.restore(self._own.best)

    def run(
        self, search: Improver | None = None, report: Callable[[int, int], None] | None = None
    ) -> None:
        """Go on until D meets the bound or the budget ends, and `report` both after each step.

        Given another `search`, take its steps and its D instead, and supply only the bound.
        """
        self._search, self._report = search or self._own, report
        budget, problem, steps = self._budget, self._problem, self._search.steps()
        mu, n = self._own.best.shape
        head_start = budget.evaluations + _HEAD_START_PER_CELL * mu * n
        share = budget.share_spent + _SHARE_FOR_HEAD_START
        self._take(steps, lambda: budget.spent(share) or budget.evaluations >= head_start)
        share = budget.share_spent + _SHARE_FOR_RELAXATION
        cliques = None if self._settle() else covering_cliques(problem.graph, budget, share)
        if cliques is not None:
            for bound in relaxed_bounds(cliques, n, mu, problem.fewest, problem.k):
                if self._settle(bound) or budget.late(share):
                    break
            if budget.max_evaluations is not None:
                # CP-SAT will run alone, so it should begin from the best that the search can do.
                self._take(steps, budget.spent)
            if fits(cliques, n, mu) and not self._settle() and not budget.late():
                self._prove(cliques, steps)
        self._take(steps, budget.spent)

    def _prove(self, cliques: Cliques, steps: Iterator[None]) -> None:
        hint = self._own.best
        model = population_model(cliques, self._problem.fewest, self._problem.k, hint)
        for bound, values in findings(model, self._budget, 1, steps):
            if values is not None:
                self._own.offer(values[: hint.size].reshape(hint.shape) == 0)
            if self._settle(bound):
                break

    def _take(self, steps: Iterator[None], until: Callable[[], bool]) -> None:
        while not self._settle() and not until():
            next(steps, None)

    def _settle(self, bound: float = np.inf) -> bool:
        """Take in a new bound, report, and say whether D is now proved optimal."""
        self.upper_bound = int(min(self.upper_bound, bound))
        if self._report is not None:
            self._report(self.diversity, self.upper_bound)
        return self.diversity == self.upper_bound
