"""The exact (μ+λ) selection when λ is large but few distinct offspring are feasible.

There are then too many multisets of offspring to list. But the most diverse populations depend only
on which individuals occur among the offspring, up to μ copies of each. So the offspring are
described by a vector with a count for each distinct individual, and these vectors are partitioned
into *boxes*, which bound each count from below and above. A box is split until all its vectors have
the same most diverse populations. Only a tie between different populations needs the exact counts.

The counts are multinomial, and so are distributed like independent Poisson variables conditioned on
their sum, which is known as Poissonisation. The probability of a box is therefore a convolution,
which needs no subtraction and loses no digits.
"""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from functools import lru_cache, reduce
from math import prod
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from edo_lib.core.fast_selections import ways_to_take
from edo_lib.core.multisets import Rows, all_multisets, count_multisets
from edo_lib.errors import TooLargeError, format_count
from edo_lib.exact.chain.model import (
    MAX_TOTAL_CASES,
    IndividualIndex,
    NextPopulations,
    OffspringDistribution,
    Row,
    too_large_error,
)
from edo_lib.exact.distributions.counts import (
    MIN_PROBABILITY,
    Counts,
    Floats,
    poisson,
    uncached_binomial,
)
from edo_lib.paper.diversity import at_least

_MAX_POPULATIONS = 100_000
_DEFAULT_MAX_CASES = MAX_TOTAL_CASES // 10
_MAX_GRID_ENTRIES_PER_TIE = 20_000_000
_CASES_PER_BOX = 5_000
_ENTRIES_PER_CASE = 4  # the work on an array entry is lighter here than in the tables
# To break a tie, counts that are this much less likely than the likeliest are at first left out.
_NEGLIGIBLE_RATIO = 1e-14
# They are put back if more than this fraction of the box's probability is then missing.
_MAX_MISSING_FRACTION = 1e-11


class _Box(NamedTuple):
    """The vectors of counts with `low[i] <= count[i] <= high[i]` for each individual i."""

    low: Counts
    high: Counts


class _CountDistribution:
    """The joint distribution of how often each feasible individual occurs among the offspring.

    Attributes
    ----------
    min_feasible
        The smallest possible number of feasible offspring.
    pmfs
        For each individual, the Poisson probabilities of the counts 0, 1, 2, ..., until they
        underflow.
    """

    def __init__(
        self, probabilities: Floats, infeasible: float, lambda_distribution: dict[int, float]
    ) -> None:
        max_lambda = max(lambda_distribution)
        feasible = min(probabilities.sum(), 1)
        self.min_feasible = 0 if infeasible else min(lambda_distribution)
        self.pmfs = [poisson(max_lambda * p)[: max_lambda + 1] for p in probabilities]
        poisson_total = poisson(max_lambda * feasible)[: max_lambda + 1]

        # The boxes assume that every total from `min_feasible` to the largest λ is possible. If λ
        # is random, small totals matter too, so their Poisson probabilities must not underflow.
        lambda_count = len(lambda_distribution)
        has_gaps = not infeasible and lambda_count <= max_lambda - self.min_feasible
        may_underflow = lambda_count > 1 and poisson_total[0] < 1e-100
        if has_gaps or may_underflow or lambda_count > 20_000:
            raise too_large_error(
                f"The chain cannot mix {lambda_count:,} values of λ up to {max_lambda:,}."
            )

        true_total = np.zeros(len(poisson_total))
        for lam, weight in lambda_distribution.items():
            # Of two complementary probabilities, the smaller one has the more accurate digits.
            if feasible < 0.5:
                pmf = uncached_binomial(lam, feasible)
            else:
                pmf = uncached_binomial(lam, infeasible)[::-1]
            true_total[: lam + 1] += weight * pmf[: len(true_total)]
        # For each number of feasible offspring, its true probability divided by the one that
        # independent Poisson counts would give it.
        self._correction = np.divide(
            true_total,
            poisson_total,
            out=np.zeros(len(true_total)),
            where=poisson_total > MIN_PROBABILITY,
        )

    def weight_within(self, box: _Box, individuals: Iterable[int]) -> Floats:
        """Sum over the counts of these individuals that lie in the box.

        Entry t of the result applies if the counts of all other individuals add up to t. Multiplied
        by the Poisson probabilities of those other counts, it gives a true probability. So if there
        are no other individuals, entry 0 is the probability of the box.
        """
        weights = np.ones(1)  # entry j belongs to the counts that add up to `lowest_total + j`
        lowest_total = 0
        for i in individuals:
            pmf = self.pmfs[i][box.low[i] : box.high[i] + 1]
            if not len(pmf):
                return np.zeros(1)
            weights = np.convolve(weights, pmf)[: len(self._correction)]
            lowest_total += box.low[i]
        correction = np.pad(self._correction[lowest_total:], (0, len(weights)))
        return np.correlate(correction, weights, "valid")


class LargeLambdaSelection:
    """Computes the distribution of the next population by partitioning the counts into boxes."""

    def __init__(
        self, index: IndividualIndex, lambda_distribution: dict[int, float], target: float
    ) -> None:
        self._index = index
        self._target = target
        self._max_lambda = max(lambda_distribution)

        @lru_cache(maxsize=4)
        def count_distribution(
            probabilities: tuple[float, ...], infeasible: float
        ) -> _CountDistribution:
            return _CountDistribution(np.array(probabilities), infeasible, lambda_distribution)

        self._count_distribution = count_distribution

    def next_populations(
        self, parents: Row, offspring: OffspringDistribution, max_cases: int = _DEFAULT_MAX_CASES
    ) -> NextPopulations:
        """Return the populations that one iteration can end in, with their probabilities.

        Populations at the target are not all told apart, because the chain merges them anyway.
        Raise `TooLargeError` if the work exceeds `max_cases`.
        """
        individuals = np.union1d(offspring.support, parents).astype(np.int32)
        mu = len(parents)
        self._individual_count = len(individuals)
        self._max_cases = max_cases
        self._cases = 0
        population_count = count_multisets(len(individuals), mu)
        if population_count > _MAX_POPULATIONS:
            raise self._too_many_cases(max_cases + population_count)
        probabilities = np.zeros(len(individuals))
        probabilities[np.searchsorted(individuals, offspring.support)] = offspring.probabilities
        counts = self._count_distribution(
            tuple(probabilities.tolist()), offspring.infeasible_probability
        )

        # The candidates are all populations of these individuals.
        rows = individuals[all_multisets(len(individuals), mu)]
        # These arrays hold a number of copies for each individual.
        in_candidate = (rows[:, :, None] == individuals).sum(axis=1)
        in_parents = (np.array(parents)[:, None] == individuals).sum(axis=0)
        needed = np.maximum(in_candidate - in_parents, 0)

        is_at_target = np.array([at_least(d, self._target) for d in self._index.diversities(rows)])
        all_counts = _Box(
            np.zeros_like(in_parents), np.where(probabilities > 0, self._max_lambda, 0)
        )
        # The partition is completed first, so that one that is too large is refused early.
        boxes = list(self._partition(all_counts, needed, rows, is_at_target, counts.min_feasible))
        outcomes: defaultdict[int, float] = defaultdict(float)
        for box, best in boxes:
            box_probability = counts.weight_within(box, range(len(individuals)))[0]
            shares = {0: box_probability}
            if len(best) > 1:
                tied = in_candidate[best]
                shares = self._break_tie(counts, box, box_probability, tied, in_parents)
            for i, probability in shares.items():
                outcomes[best[i]] += probability
        return NextPopulations(rows[list(outcomes)], np.array(list(outcomes.values())), self._cases)

    def _charge(self, cases: int) -> None:
        self._cases += cases
        if self._cases > self._max_cases:
            raise self._too_many_cases(self._cases)

    def _too_many_cases(self, cases: int) -> TooLargeError:
        return too_large_error(
            f"One step of the chain has at least {format_count(cases)} cases "
            f"({self._max_lambda:,} offspring among {self._individual_count:,} feasible sets), "
            f"past the limit of {self._max_cases:,}."
        )

    def _partition(
        self,
        all_counts: _Box,
        needed: Counts,
        rows: Rows,
        is_at_target: NDArray[np.bool_],
        min_feasible: int,
    ) -> Iterator[tuple[_Box, NDArray[np.int64]]]:
        """Yield each box of the partition with the indices of its most diverse candidates.

        Candidate c is available if the offspring include `needed[c, i]` copies of each individual
        i. If the most diverse candidates are at the target, only one of them is yielded.
        """
        scores = self._index.scores(rows)
        stack = [(all_counts, np.arange(len(rows)))]
        while stack:
            box, candidates = stack.pop()
            low, high = box
            self._charge(_CASES_PER_BOX + needed[candidates].size // _ENTRIES_PER_CASE)
            if high.sum() < min_feasible:
                continue
            # Keep the candidates that are available somewhere in the box.
            fits_lambda = np.maximum(needed[candidates], low).sum(axis=1) <= self._max_lambda
            candidates = candidates[fits_lambda & (needed[candidates] <= high).all(axis=1)]
            best = candidates[scores[candidates] == scores[candidates].max()]
            may_lack = needed[best] > low
            if is_at_target[best[0]] and not may_lack[0].any():
                yield box, best[:1]
            elif not may_lack.any():
                yield box, best
            else:
                # Split on whether there are enough copies of one individual for one candidate.
                candidate, individual = np.argwhere(may_lack)[0]
                copies = needed[best[candidate], individual]
                raised_low = low.copy()
                raised_low[individual] = copies
                lowered_high = high.copy()
                lowered_high[individual] = copies - 1
                stack.append((_Box(raised_low, high), candidates))
                stack.append((_Box(low, lowered_high), candidates))

    def _break_tie(
        self,
        counts: _CountDistribution,
        box: _Box,
        box_probability: float,
        tied: Counts,
        in_parents: Counts,
    ) -> dict[int, float]:
        """Divide the probability of a box among equally diverse candidates.

        `tied[c, i]` is the number of copies of individual i in candidate c. The selection prefers
        the survivors with the most offspring, and takes one such choice uniformly. That depends on
        the exact counts of the individuals in which the candidates differ, so this method sums over
        a grid with an axis for each of those. It returns the probability of each possible c.
        """
        differs = (tied != tied[0]).any(axis=0)
        differing = np.flatnonzero(differs)
        others = np.flatnonzero(~differs)
        weight_of_others = np.append(counts.weight_within(box, others), 0)  # 0 beyond its end
        for cutoff in _NEGLIGIBLE_RATIO, 0:
            likely = [
                _likely_counts(counts.pmfs[i], box.low[i], box.high[i], tied.max(), cutoff)
                for i in differing
            ]
            axes, pmfs = zip(*likely, strict=True)
            entries = prod(map(len, axes)) * len(tied)
            if entries > _MAX_GRID_ENTRIES_PER_TIE:
                raise self._too_many_cases(self._cases + entries + self._max_cases)
            self._charge(entries // _ENTRIES_PER_CASE)
            totals = sum(np.ix_(*axes))
            probability = _outer_product(pmfs) * weight_of_others.take(totals, mode="clip")
            if probability.sum() >= box_probability * (1 - _MAX_MISSING_FRACTION):
                break

        # At each point of the grid, count the offspring that each candidate can keep, and the ways
        # to choose the survivors for those candidates that keep the most.
        offspring_kept = [sum(np.ix_(*map(np.minimum, axes, row[differing]))) for row in tied]
        most_kept = reduce(np.maximum, offspring_kept)
        ways_by_candidate = []
        for row, kept in zip(tied, offspring_kept, strict=True):
            factors = [
                [float(ways_to_take(row[i], count, in_parents[i])) for count in axis]
                for i, axis in zip(differing, axes, strict=True)
            ]
            ways_by_candidate.append(np.where(kept == most_kept, _outer_product(factors), 0))
        probability_per_way = probability / sum(ways_by_candidate)

        # A probability may underflow to 0, so possibility is decided from the counts alone.
        not_too_many = totals + box.low[others].sum() <= self._max_lambda
        not_too_few = totals + box.high[others].sum() >= counts.min_feasible
        is_possible = not_too_many & not_too_few
        return {
            candidate: float((ways * probability_per_way).sum())
            for candidate, ways in enumerate(ways_by_candidate)
            if ways[is_possible].any()
        }


def _outer_product(vectors: Iterable[Floats | list[float]]) -> Floats:
    product: Floats = reduce(np.multiply, np.ix_(*vectors))
    return product


def _likely_counts(
    pmf: Floats, low: int, high: int, always_up_to: int, cutoff: float
) -> tuple[Counts, Floats]:
    """Return the counts from `low` to `high` that matter, and their probabilities.

    A count matters if its probability exceeds `cutoff` times the greatest. The count `low` and
    those up to `always_up_to` matter in any case, because they decide which outcomes are possible.
    """
    counts = np.arange(low, min(high, max(len(pmf), always_up_to, low)) + 1)
    probabilities = np.append(pmf, 0).take(counts, mode="clip")
    matters = (counts <= max(always_up_to, low)) | (probabilities > cutoff * probabilities.max())
    return counts[matters], probabilities[matters]
