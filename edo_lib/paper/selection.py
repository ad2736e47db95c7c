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
    places = mu - len(safe)
    if places == len(tied):
        chosen = tied
    elif problem.diversity is total_hamming and comb(len(tied), places) > _WORTH_VECTORISING:
        chosen = _best_by_hamming(pool, safe, tied, mu, rng)
    else:

        def merit(subset: tuple[int, ...]) -> tuple[float, int]:
            members = tuple(pool[i] for i in [*safe, *subset])
            return problem.diversity(members), sum(i >= mu for i in subset)

        merits = {subset: merit(subset) for subset in combinations(tied, places)}
        best = max(merits.values())
        chosen = list(rng.choice([subset for subset in merits if merits[subset] == best]))
    return tuple(pool[i] for i in sorted(safe + chosen))


def _best_by_hamming(
    pool: Population, safe: list[int], tied: list[int], mu: int, rng: Random
) -> list[int]:
    """The same choice from the distance matrix, listing the kept or the dropped: the fewer."""
    distances, places = distance_matrix(pool)[tied], mu - len(safe)
    keeping = 2 * places <= len(tied)
    subsets = _subsets(len(tied), places if keeping else len(tied) - places)
    pull = distances[:, safe if keeping else safe + tied].sum(axis=1)
    # One unit of diversity outweighs any number of offspring.
    own = (pull * len(pool) + (np.array(tied) >= mu)) * (1 if keeping else -1)
    merits = own[subsets].sum(axis=1) + pairwise_sums(subsets, distances[:, tied]) * len(pool)
    best = subsets[merits == merits.max()]
    row = set(best[rng.randrange(len(best))].tolist())
    return [i for place, i in enumerate(tied) if (place in row) == keeping]


@lru_cache(maxsize=16)
def _subsets(n: int, size: int) -> Rows:
    entries = chain.from_iterable(combinations(range(n), size))
    return np.fromiter(entries, dtype=np.int32).reshape(-1, size)
