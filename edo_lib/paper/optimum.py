"""The greatest diversity that a population of covers can have."""

from itertools import combinations_with_replacement

from edo_lib.errors import InputError, format_count, require_int
from edo_lib.paper.covers import USE_THE_SOLVER
from edo_lib.paper.diversity import distance_matrix, total_hamming
from edo_lib.paper.multisets import all_multisets, count_multisets, pairwise_sums
from edo_lib.paper.problem import CoverProblem, require_cover_problem

MAX_POPULATIONS = 5_000_000
MAX_POPULATIONS_CUSTOM = 200_000
MAX_MU = 1_000


def require_listable(covers: int, mu: int, limit: int = MAX_POPULATIONS) -> None:
    """Refuse a landscape that is too large to visit. The limit shrinks once μ passes 10."""
    limit = limit * 10 // max(mu, 10)
    if (count := count_multisets(covers, mu)) > limit:
        raise InputError(
            f"The landscape has {format_count(count)} populations (μ = {mu} of "
            f"{format_count(covers)} covers), past the limit of {limit:,}. {USE_THE_SOLVER}"
        )


def optimum(problem: CoverProblem, mu: int) -> float:
    """The greatest diversity of `mu` feasible covers, by exhaustive search.

    When n ≥ kμ only the non-excessive covers are searched, so a large graph is no obstacle.

    >>> from edo_lib import paper_graph
    >>> optimum(CoverProblem(paper_graph(), k=4), mu=4)
    32
    """
    problem = require_cover_problem(problem, "optimum")
    mu = require_int("mu", mu, 1, MAX_MU)
    problem.search.require_some()
    if problem.diversity is not total_hamming:
        require_listable(problem.search.count(), mu, MAX_POPULATIONS_CUSTOM)
        return max(map(problem.diversity, combinations_with_replacement(problem.covers(), mu)))
    if mu == 1:
        return 0
    roomy = len(problem.positions) >= problem.k * mu
    if roomy:
        covers = problem.search.non_excessive_covers()
        require_listable(len(covers), mu)
    else:
        require_listable(problem.search.count(), mu)
        covers = problem.covers()
    distances = distance_matrix(covers)
    if roomy:
        # As in Theorem 1's proof, each spare place takes a vertex that nobody else has,
        # which moves its cover one step away from every other individual.
        spare = [problem.k - len(x) for x in covers]
        distances = distances + spare + [[places] for places in spare]
    return int(pairwise_sums(all_multisets(len(covers), mu), distances).max())
