"""The greatest diversity that a population can have."""

from collections import Counter
from collections.abc import Iterator
from decimal import Decimal
from functools import lru_cache
from numbers import Real

import numpy as np
from numpy.typing import NDArray

from edo_lib.errors import InputError, TooLargeError, format_count, require_int
from edo_lib.paper.covers import USE_THE_SOLVER
from edo_lib.paper.diversity import Individual, Population, distance_matrix, total_hamming
from edo_lib.paper.multisets import (
    Rows,
    all_multisets,
    count_multisets,
    pairwise_sums,
    sub_multisets,
)
from edo_lib.paper.problem import (
    Problem,
    all_feasible,
    has_plain_covers,
    is_papers_problem,
    require_problem,
)
from edo_lib.paper.ties import are_tied

MAX_POPULATIONS = 5_000_000
MAX_POPULATIONS_CUSTOM = 200_000
MAX_MU = 1_000
_ORDER_CHECKS = 500


def require_listable(problem: Problem, individuals: int, mu: int) -> None:
    """Refuse a landscape that is too large to visit. The limit shrinks once μ passes 10."""
    limit = MAX_POPULATIONS if problem.diversity is total_hamming else MAX_POPULATIONS_CUSTOM
    limit = limit * 10 // max(mu, 10)
    if (count := count_multisets(individuals, mu)) > limit:
        raise TooLargeError(
            f"The landscape has {format_count(count)} populations (μ = {mu} of "
            f"{format_count(individuals)} feasible sets), past the limit of {limit:,}.",
            USE_THE_SOLVER
            if is_papers_problem(problem)
            else "Use a smaller instance, or give run or sample_runtimes a target of your own.",
        )


def listable_individuals(problem: Problem, mu: int) -> list[Individual]:
    """The feasible individuals, if all the populations of `mu` of them can be visited."""
    if has_plain_covers(problem):
        require_listable(problem, problem.search.count(), mu)
    individuals = all_feasible(problem)
    require_listable(problem, len(individuals), mu)
    return individuals


def measure_all(problem: Problem, populations: list[Population]) -> list[float]:
    """The diversities of populations that stand for multisets, whose order must not matter."""
    values = list(map(problem.diversity, populations))
    for place, (x, value) in enumerate(zip(populations, values, strict=True)):
        if not isinstance(value, int | float | Real | Decimal) or value != value:
            raise InputError(f"The diversity measure must return a number, not {value!r}.")
        if place % (len(values) // _ORDER_CHECKS + 1) == 0:
            for other in map(problem.diversity, {x[::-1], x[1:] + x[:1]} - {x}):
                if not are_tied(other, value):
                    raise InputError(
                        f"The diversity measure gave {value!r} and {other!r} for one population "
                        "in two orders. A population is a multiset: the measure must ignore its "
                        "order, and be repeatable to 12 digits."
                    )
    return values


class Completions:
    """The best way to fill the free places of a population of `mu`, by exhaustive search."""

    def __init__(self, problem: Problem, mu: int, among: list[Individual] | None = None) -> None:
        self._problem, self._mu = problem, mu
        self._fillings = lru_cache(maxsize=1)(self._list_fillings)
        self._spare: NDArray[np.int64] | int = 0
        if among is not None:
            self._options = among
            require_listable(problem, len(among), mu)
        elif is_papers_problem(problem) and len(problem.positions) >= problem.k * mu:
            # As in Theorem 1's proof, each spare place of a non-excessive cover takes a vertex that
            # nobody else has, which moves it one step away from every other individual.
            problem.search.require_some()
            self._options = problem.search.non_excessive_covers()
            require_listable(problem, len(self._options), mu)
            self._spare = problem.k - np.array([len(x) for x in self._options])
        else:
            self._options = listable_individuals(problem, mu)

    def best(self, kept: Population = ()) -> float:
        """The greatest diversity of a population that holds `kept`."""
        options, mu = self._options, self._mu
        rows, sums = self._fillings(mu - len(kept))
        if self._problem.diversity is not total_hamming:
            populations = [kept + tuple(options[i] for i in row) for row in rows.tolist()]
            return max(measure_all(self._problem, populations))
        own = np.array([sum(len(x ^ y) for y in kept) for x in options]) + self._spare * (mu - 1)
        return total_hamming(kept) + int(sum((own[column] for column in rows.T), sums).max())

    def _list_fillings(self, places: int) -> tuple[Rows, NDArray[np.int64]]:
        """The multisets of options, and where it is needed the total Hamming distance of each."""
        rows = all_multisets(len(self._options), places)
        if places < 2 or self._problem.diversity is not total_hamming:
            return rows, np.zeros(len(rows), dtype=np.int64)
        return rows, pairwise_sums(rows, distance_matrix(self._options))


def parts(population: Population, size: int) -> Iterator[Population]:
    """The different multisets of `size` members of the population."""
    copies = Counter(population)
    kinds = list(copies)
    for row in sub_multisets(list(copies.values()), size).tolist():
        yield tuple(kinds[i] for i in row)


def optimum(problem: Problem, mu: int) -> float:
    """The greatest diversity of `mu` feasible individuals, by exhaustive search.

    For covers under the total Hamming distance with n ≥ kμ, only the non-excessive ones are
    searched, so a large graph is no obstacle.

    >>> from edo_lib import CoverProblem, paper_graph
    >>> optimum(CoverProblem(paper_graph(), k=4), mu=4)
    32
    """
    problem, mu = require_problem(problem), require_int("mu", mu, 1, MAX_MU)
    if mu == 1 and is_papers_problem(problem):
        problem.search.require_some()
        return 0
    return Completions(problem, mu).best()
