"""One iteration of an EA as a probability distribution over the next population."""

from collections import Counter
from collections.abc import Iterator
from functools import lru_cache
from math import comb, fsum, prod
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from edo_lib.analysis.broods import BroodParts, count_brood_parts, join, orderings
from edo_lib.analysis.offspring import (
    USE_SIMULATION,
    OffspringLaw,
    OffspringLaws,
    require_representable,
)
from edo_lib.errors import InputError, format_count
from edo_lib.paper.algorithms import Algorithm, OneMuPlusOneMu
from edo_lib.paper.multisets import Rows, all_multisets, count_multisets, pairwise_sums
from edo_lib.paper.problem import CoverProblem

MAX_BROODS = 5_000_000
MAX_BROOD_SIZE = 100


class Moves(NamedTuple):
    """The accepted outcomes of an iteration. A population may appear more than once."""

    rows: Rows
    probability: NDArray[np.float64]
    diversity: NDArray[np.int64]
    cases: int  # how many broods it took to find them


class Transitions:
    """Sums over all broods. Probabilities are only added and multiplied, so none loses digits."""

    def __init__(self, algorithm: Algorithm, problem: CoverProblem, mu: int) -> None:
        self.laws = OffspringLaws(algorithm, problem)
        self._mu, self._sizes = mu, algorithm.brood_sizes(mu)
        self._lam = max(self._sizes)
        self._all_or_nothing = isinstance(algorithm, OneMuPlusOneMu)
        if max(mu, self._lam) > MAX_BROOD_SIZE:
            raise InputError(
                f"The chain takes μ and λ up to {MAX_BROOD_SIZE}, not μ = {mu} with "
                f"λ = {self._lam}. {USE_SIMULATION}"
            )
        # Most states have the same possible offspring, and so the same tables.
        self._whole_broods = lru_cache(maxsize=2)(self._list_whole_broods)
        self._brood_parts = lru_cache(maxsize=8)(lambda kinds: BroodParts(kinds, mu, self._lam))

    def moves(self, parents: tuple[int, ...]) -> Moves:
        """Where the population with these sorted cover numbers can go."""
        law = self.laws.of_population(parents)
        support = np.flatnonzero(law.feasible).astype(np.int32)
        rarest = min(law.feasible[support].min(initial=1), law.infeasible or 1)
        require_representable(rarest**self._lam * min(self._sizes.values()))
        if self._all_or_nothing:
            cases, step = count_multisets(len(support), self._mu), self._replace_all
        else:
            cases, step = count_brood_parts(len(support), self._mu, self._lam), self._select_best
        if cases > MAX_BROODS:
            raise InputError(
                f"One step of the chain has {format_count(cases)} cases ({self._lam} offspring "
                f"among {len(support):,} covers), past the limit of {MAX_BROODS:,}. "
                + USE_SIMULATION
            )
        return Moves(*step(parents, law, support), cases)

    def diversity(self, rows: Rows) -> NDArray[np.int64]:
        return pairwise_sums(rows, self.laws.distances)

    def _list_whole_broods(
        self, support: tuple[int, ...]
    ) -> tuple[Rows, NDArray[np.float64], NDArray[np.int64]]:
        broods = np.array(support, dtype=np.int32)[all_multisets(len(support), self._mu)]
        return broods, orderings(broods), self.diversity(broods)

    def _replace_all(
        self, parents: tuple[int, ...], law: OffspringLaw, support: Rows
    ) -> tuple[Rows, NDArray[np.float64], NDArray[np.int64]]:
        broods, ways, diversity = self._whole_broods(tuple(support.tolist()))
        accepted = diversity >= self.diversity(np.array([parents]))[0]
        rows = broods[accepted]
        return rows, ways[accepted] * law.feasible[rows].prod(axis=1), diversity[accepted]

    def _select_best(
        self, parents: tuple[int, ...], law: OffspringLaw, support: Rows
    ) -> tuple[Rows, NDArray[np.float64], NDArray[np.int64]]:
        table = self._brood_parts(len(support))
        # First the best parents to keep beside each possible set of newcomers...
        options = [
            self._complete(support[newcomers], _stayers(parents, r))
            for r, newcomers in enumerate(table.by_size[: self._mu + 1])
        ]
        merit = np.concatenate([o.best * (self._mu + 1) + r for r, o in enumerate(options)])
        completions = np.concatenate([o.ways.sum(axis=0) for o in options])
        # ...then, for each brood, its best sets of newcomers, each subset equally likely.
        merit = merit[table.part]
        wins = merit == np.maximum.reduceat(merit, table.starts)[table.brood]
        subsets = wins * table.ways * completions[table.part]
        each = self._brood_law(table, law, support) / np.add.reduceat(subsets, table.starts)
        flow = np.bincount(table.part, subsets * each[table.brood]) / completions
        rows, probability = [], []
        for r, option in enumerate(options):
            shares = option.ways * flow[table.first[r] : table.first[r + 1]]
            kept, new = np.nonzero(shares)
            rows.append(join(option.stayers[kept], option.newcomers[new]))
            probability.append(shares[kept, new])
        populations = np.concatenate(rows)
        return populations, np.concatenate(probability), self.diversity(populations)

    def _complete(self, newcomers: Rows, stayers: dict[tuple[int, ...], int]) -> "_Completions":
        kept = np.array(list(stayers), dtype=np.int32).reshape(len(stayers), -1)
        pull = self.laws.distances[kept].sum(axis=1)
        scores = self.diversity(kept)[:, None] + self.diversity(newcomers)
        for column in newcomers.T:
            scores += pull[:, column]
        best = scores.max(axis=0)
        ways = np.array(list(stayers.values()), dtype=float)[:, None] * (scores == best)
        return _Completions(kept, newcomers, best, ways)

    def _brood_law(
        self, table: BroodParts, law: OffspringLaw, support: Rows
    ) -> NDArray[np.float64]:
        """The probability that the feasible offspring are exactly each multiset."""
        blocks = []
        for size, (broods, ways) in enumerate(zip(table.by_size, table.orderings, strict=True)):
            others_fail = fsum(
                weight * comb(lam, size) * law.infeasible ** (lam - size)
                for lam, weight in self._sizes.items()
                if lam >= size
            )
            blocks.append(others_fail * ways * law.feasible[support][broods].prod(axis=1))
        return np.concatenate(blocks)


class _Completions(NamedTuple):
    stayers: Rows
    newcomers: Rows
    best: NDArray[np.int64]  # the greatest D with each row of newcomers
    ways: NDArray[np.float64]  # [stayers, newcomers]: how many subsets of the parents reach it


def _stayers(parents: tuple[int, ...], leaving: int) -> dict[tuple[int, ...], int]:
    """The multisets that remain when some parents leave, and in how many ways each does."""
    copies = Counter(parents)
    return {
        tuple((copies - gone).elements()): prod(comb(copies[x], n) for x, n in gone.items())
        for gone in map(Counter, _sub_multisets(list(copies.items()), leaving))
    }


def _sub_multisets(copies: list[tuple[int, int]], size: int) -> Iterator[tuple[int, ...]]:
    if size == 0:
        yield ()
    elif copies:
        (x, available), *others = copies
        for taken in range(min(available, size) + 1):
            yield from ((x,) * taken + rest for rest in _sub_multisets(others, size - taken))
