"""Who survives: the selection rules of the three EAs, and greedy removal."""

from collections import Counter
from collections.abc import Callable, Iterable
from itertools import chain, combinations
from math import comb
from random import Random
from typing import Any

from edo_lib.paper.diversity import Individual, Population, Vertex, total_hamming
from edo_lib.paper.overrides import inherits
from edo_lib.paper.problem import Problem
from edo_lib.paper.subset_search import MAX_SUBSETS, best_by_hamming, best_by_kinds
from edo_lib.paper.ties import at_least, greatest

# (problem, parents, offspring, rng) -> the next μ individuals.
Selection = Callable[[Any, Population, Population, Random], Iterable[Iterable[Vertex]]]
_WORTH_VECTORISING = 40


def quality(problem: Problem, x: Individual) -> tuple[bool, float]:
    """The paper's g: all feasible individuals are equally good, and the others rank by fitness."""
    fitness = problem.fitness(x)
    by_fitness = inherits(problem, Problem, "is_feasible")
    feasible = fitness >= problem.threshold if by_fitness else problem.is_feasible(x)
    return (True, 0) if feasible else (False, min(fitness, problem.threshold))


def all_or_nothing(problem: Problem, parents: Population, offspring: Population) -> Population:
    """Algorithm 3: the offspring replace the parents if all are feasible and no less diverse."""
    feasible = all(problem.is_feasible(y) for y in offspring)
    if feasible and at_least(problem.diversity(offspring), problem.diversity(parents)):
        return offspring
    return parents


def best_subset(
    problem: Problem, parents: Population, offspring: Population, rng: Random
) -> Population:
    """Exact selection: keep the μ fittest, counting all feasible individuals as equally fit.

    Ties go to the most diverse subset, then to the one with the most offspring, then to chance.
    With one offspring this is Algorithm 2.

    >>> from edo_lib import paper_trap
    >>> problem, trap = paper_trap()
    >>> [sorted(x) for x in best_subset(problem, trap, [{1, 2, 3, 4}, {5, 6, 7, 8}], Random(1))]
    [[1, 2, 3, 4], [5, 6, 7, 8]]
    """
    mu, pool = len(parents), tuple(map(frozenset, (*parents, *offspring)))
    is_large = comb(len(pool), mu) > MAX_SUBSETS
    if is_large:
        known = {x: quality(problem, x) for x in dict.fromkeys(pool)}
    qualities = [known[x] if is_large else quality(problem, x) for x in pool]
    cutoff = sorted(qualities, reverse=True)[mu - 1]
    safe = [i for i, g in enumerate(qualities) if g > cutoff]
    tied = [i for i, g in enumerate(qualities) if g == cutoff]
    places = mu - len(safe)
    if places == len(tied):
        chosen = tied
    elif is_large:
        chosen = best_by_kinds(problem, pool, safe, tied, mu, rng)
    elif problem.diversity is total_hamming and comb(len(tied), places) > _WORTH_VECTORISING:
        chosen = best_by_hamming(pool, safe, tied, mu, rng)
    else:
        subsets = list(combinations(tied, places))
        values = [problem.diversity(tuple(pool[i] for i in [*safe, *s])) for s in subsets]
        best = greatest(subsets, values)
        best = greatest(best, [sum(i >= mu for i in subset) for subset in best])
        chosen = list(rng.choice(best))
    return tuple(pool[i] for i in sorted(safe + chosen))


def greedy_removal(
    problem: Problem, parents: Population, offspring: Population, rng: Random
) -> Population:
    """Remove one individual at a time until μ remain. With one offspring this is Algorithm 2.

    Among the least fit, the one goes whose removal leaves the greatest diversity. Ties go against
    a parent, and then to chance.

    >>> from edo_lib import MuPlusLambda, exact_runtime, paper_trap
    >>> greedy = MuPlusLambda(3, selection=greedy_removal)
    >>> round(exact_runtime(greedy, *paper_trap()).expected_iterations, 2)
    48.6
    """
    pool, old = [*map(frozenset, parents), *map(frozenset, offspring)], len(parents)
    qualities = [quality(problem, x) for x in pool]
    while len(pool) > len(parents):
        loser = rng.choice(least_useful(problem, tuple(pool), qualities, old))
        del pool[loser], qualities[loser]
        old -= loser < old
    return tuple(pool)


def least_useful(
    problem: Problem, pool: Population, qualities: list[tuple[bool, float]], parents: int
) -> list[int]:
    """The places from which greedy removal draws. The first `parents` of the pool are parents."""
    lowest = min(qualities)
    worst = [i for i, g in enumerate(qualities) if g == lowest]
    if problem.diversity is total_hamming:
        left = _hamming_changes(pool, worst)
    else:
        left = [problem.diversity(pool[:i] + pool[i + 1 :]) for i in worst]
    losers = greatest(worst, left)
    return [i for i in losers if i < parents] or losers


def _hamming_changes(pool: Population, places: list[int]) -> list[float]:
    """What removing each of these does to D: it loses its distances to all the others."""
    counts = Counter(chain.from_iterable(pool))
    ones = counts.total()
    change = {
        x: -ones - sum(len(pool) - 2 * counts[v] for v in x) for x in {pool[i] for i in places}
    }
    return [change[pool[i]] for i in places]
