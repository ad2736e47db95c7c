"""Search all populations for the greatest diversity.

The module also has the limit on the number of populations, which the other exhaustive tools share.
"""

from collections import Counter
from collections.abc import Iterator
from functools import lru_cache

import numpy as np
from numpy.typing import NDArray

from edo_lib.core.multisets import (
    Rows,
    all_multisets,
    count_multisets,
    distance_matrix,
    pairwise_sums,
    sub_multisets,
)
from edo_lib.core.problems import (
    MAX_MU,
    Problem,
    all_feasible,
    is_paper_problem,
    is_standard_cover_problem,
    is_symmetric,
    require_problem,
    size_limit_remedy,
    symmetry_hint,
    uses_total_hamming,
)
from edo_lib.errors import TooLargeError, format_count, require_int
from edo_lib.exact.measures import MAX_POPULATIONS_FOR_USER_MEASURE, measure_all
from edo_lib.exact.symmetry.optimum import symmetric_optimum
from edo_lib.paper.diversity import Individual, Population, total_hamming
from edo_lib.progress import with_progress

MAX_POPULATIONS = 5_000_000


@with_progress("optimum")
def optimum(problem: Problem, mu: int) -> float:
    """Find the greatest diversity of a population of feasible individuals, by exhaustive search.

    For k-vertex cover under the total Hamming distance with n ≥ kμ, only the non-excessive covers
    are searched. These are the covers from which no vertex can be removed. Their number is at most
    2^k, so a large graph is no obstacle. On a symmetric `Problem`, the populations are searched up
    to a renaming of the positions, and the total Hamming distance needs no search at all.

    Parameters
    ----------
    problem : Problem
        The problem, which defines the feasible individuals and the diversity measure.
    mu : int
        The population size. A population may hold several copies of an individual.

    Returns
    -------
    int or float
        The greatest value of the problem's diversity measure.

    Raises
    ------
    InputError
        If `mu` is not a positive integer, if no individual is feasible, if the measure returns
        anything but a number or depends on the order of the population, if a problem is found not
        to be as symmetric as declared, or if there are more populations than the
        :ref:`limits <limits>` allow.

    Examples
    --------
    >>> from edo_lib import CoverProblem, optimum, paper_graph
    >>> optimum(CoverProblem(paper_graph(), k=4), mu=4)
    32
    """
    try:
        return greatest_diversity(require_problem(problem), mu)
    except TooLargeError as error:
        raise TooLargeError(error.cause, error.remedy + symmetry_hint(problem)) from None


def greatest_diversity(problem: Problem, mu: int) -> float:
    """Compute `optimum` without a progress bar of its own, for a tool that needs a target."""
    mu = require_int("mu", mu, 1, MAX_MU)
    if is_symmetric(problem):
        return symmetric_optimum(problem, mu)
    if mu == 1 and is_paper_problem(problem):
        problem.search.require_some()
        return 0
    return CompletionSearch(problem, mu).best_diversity()


class CompletionSearch:
    """An exhaustive search for the best way to complete a partial population to size `mu`.

    The added individuals come from the `candidates`, which by default are all feasible ones.
    """

    def __init__(
        self, problem: Problem, mu: int, candidates: list[Individual] | None = None
    ) -> None:
        self._problem = problem
        self._mu = mu
        self._uses_total_hamming = uses_total_hamming(problem)
        self._completions = lru_cache(maxsize=1)(self._list_completions)
        # For each candidate, the number of vertices by which it is padded.
        self._padding: NDArray[np.int64] | int = 0
        if candidates is not None:
            self._candidates = candidates
            _require_few_populations(problem, len(candidates), mu)
        elif is_paper_problem(problem) and len(problem.positions) >= problem.k * mu:
            # As in the proof of Theorem 1, a non-excessive cover is padded to size k with vertices
            # that no other individual has. Each adds 1 to its distance from every other individual.
            problem.search.require_some()
            self._candidates = problem.search.non_excessive_covers()
            _require_few_populations(problem, len(self._candidates), mu)
            self._padding = problem.k - np.array([len(x) for x in self._candidates], np.int64)
        else:
            self._candidates = feasible_individuals(problem, mu)

    def best_diversity(self, kept: Population = ()) -> float:
        """Return the greatest diversity of a population that contains the individuals `kept`."""
        candidates = self._candidates
        rows, distances_within = self._completions(self._mu - len(kept))
        if not self._uses_total_hamming:
            populations = [kept + tuple(candidates[i] for i in row) for row in rows.tolist()]
            return max(measure_all(self._problem, populations))
        distance_to_kept = np.array([sum(len(x ^ y) for y in kept) for x in candidates], np.int64)
        contribution = distance_to_kept + self._padding * (self._mu - 1)
        gains = sum((contribution[column] for column in rows.T), start=distances_within)
        return total_hamming(kept) + int(gains.max())

    def _list_completions(self, size: int) -> tuple[Rows, NDArray[np.int64]]:
        """Return the multisets of `size` candidates, and the total Hamming distance within each.

        The distances are not needed under any other measure, and are then left at 0.
        """
        rows = all_multisets(len(self._candidates), size)
        if size < 2 or not self._uses_total_hamming:
            return rows, np.zeros(len(rows), dtype=np.int64)
        return rows, pairwise_sums(rows, distance_matrix(self._candidates))


def subpopulations(population: Population, size: int) -> Iterator[Population]:
    """Yield each distinct multiset of `size` members of the population."""
    copies = Counter(population)
    distinct = list(copies)
    for row in sub_multisets(list(copies.values()), size).tolist():
        yield tuple(distinct[i] for i in row)


def feasible_individuals(problem: Problem, mu: int) -> list[Individual]:
    """List the feasible individuals, unless they form too many populations of size `mu`."""
    if is_standard_cover_problem(problem):
        # Covers can be counted without listing them.
        _require_few_populations(problem, problem.search.count(), mu)
    individuals = all_feasible(problem)
    _require_few_populations(problem, len(individuals), mu)
    return individuals


def _require_few_populations(problem: Problem, individual_count: int, mu: int) -> None:
    """Raise `TooLargeError` if there are too many populations to visit.

    Above μ = 10 the limit falls in proportion to 1/μ, because each population takes more memory.
    """
    limit = MAX_POPULATIONS if uses_total_hamming(problem) else MAX_POPULATIONS_FOR_USER_MEASURE
    limit = limit * 10 // max(mu, 10)
    count = count_multisets(individual_count, mu)
    if count > limit:
        raise TooLargeError(
            f"The landscape has {format_count(count)} populations (μ = {mu} of "
            f"{format_count(individual_count)} feasible sets), past the limit of {limit:,}.",
            size_limit_remedy(problem),
        )
