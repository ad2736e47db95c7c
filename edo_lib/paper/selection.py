"""Who survives: the selection rules of the three EAs."""

from functools import lru_cache
from itertools import chain, combinations
from math import comb
from random import Random

import numpy as np

from edo_lib.errors import InputError, format_count
from edo_lib.paper.diversity import Population, distance_matrix, total_hamming
from edo_lib.paper.multisets import Rows, pairwise_sums
from edo_lib.paper.problem import Problem

MAX_SUBSETS = 1_000_000
_WORTH_VECTORISING = 40


def require_selectable(mu: int, lam: int) -> None:
    """Refuse sizes for which exact (μ+λ) selection would compare too many subsets."""
    if (subsets := comb(mu + lam, mu)) > MAX_SUBSETS:
        raise InputError(
            f"Exact selection with μ = {mu} and λ = {lam} compares {format_count(subsets)} subsets "
            f"an iteration, past the limit of {MAX_SUBSETS:,}. "
            "Lower μ or λ, or use the (1_μ+1_μ) EA, which selects no subset."
        )


def all_or_nothing(problem: Problem, parents: Population, offspring: Population) -> Population:
    """Algorithm 3: the offspring replace the parents if all are feasible and no less diverse."""
    feasible = all(problem.fitness(y) >= problem.threshold for y in offspring)
    if feasible and problem.diversity(offspring) >= problem.diversity(parents):
        return offspring
    return parents


def best_subset(
    problem: Problem, parents: Population, offspring: Population, rng: Random
) -> Population:
    """Keep the μ fittest, counting all feasible individuals as equally fit.

    Ties go to the most diverse subset, then to the one with the most offspring, then to chance.
    With one offspring this is Algorithm 2.
    """
    mu, pool = len(parents), parents + offspring
    quality = [min(problem.fitness(x), problem.threshold) for x in pool]
    cutoff = sorted(quality, reverse=True)[mu - 1]
    safe = [i for i, g in enumerate(quality) if g > cutoff]
    tied = [i for i, g in enumerate(quality) if g == cutoff]
    candidates = _most_diverse(problem, pool, safe, tied, mu - len(safe))
    newcomers = [sum(i >= mu for i in subset) for subset in candidates]
    most = max(newcomers)
    youngest = [s for s, count in zip(candidates, newcomers, strict=True) if count == most]
    return tuple(pool[i] for i in sorted([*safe, *rng.choice(youngest)]))


def _most_diverse(
    problem: Problem, pool: Population, safe: list[int], tied: list[int], places: int
) -> list[list[int]]:
    """All the best ways to fill `places` from `tied`."""
    if places == len(tied):
        return [tied]
    if problem.diversity is total_hamming and comb(len(tied), places) > _WORTH_VECTORISING:
        return _most_diverse_by_hamming(pool, safe, tied, places)
    subsets = [list(subset) for subset in combinations(tied, places)]
    scores = [problem.diversity(tuple(pool[i] for i in safe + subset)) for subset in subsets]
    best = max(scores)
    return [subset for subset, score in zip(subsets, scores, strict=True) if score == best]


def _most_diverse_by_hamming(
    pool: Population, safe: list[int], tied: list[int], places: int
) -> list[list[int]]:
    """The same answer from the distance matrix, listing the kept or the dropped: the fewer."""
    distances = distance_matrix(pool)[tied]
    keeping = 2 * places <= len(tied)
    subsets = _subsets(len(tied), places if keeping else len(tied) - places)
    own = distances[:, safe].sum(axis=1) if keeping else -distances[:, safe + tied].sum(axis=1)
    scores = own[subsets].sum(axis=1) + pairwise_sums(subsets, distances[:, tied])
    best = [set(row) for row in subsets[scores == scores.max()].tolist()]
    return [[i for place, i in enumerate(tied) if (place in row) == keeping] for row in best]


@lru_cache(maxsize=16)
def _subsets(n: int, size: int) -> Rows:
    entries = chain.from_iterable(combinations(range(n), size))
    return np.fromiter(entries, dtype=np.int32).reshape(-1, size)
