"""The binomial, Poisson and hypergeometric distributions, as arrays whose index is the count.

Every entry keeps its relative accuracy until it underflows to 0. So an entry of 0 does not mean
that the count is impossible. The arrays may be cached, and must not be changed.
"""

from functools import lru_cache
from math import comb, expm1, fsum, log1p

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Counts = NDArray[np.int64]

# Floats underflow near 10^-308, and a transition whose probability became 0 could create a false
# trap. So every possible event gets at least this probability, and `chain.absorption` refuses a
# result that the difference could affect.
MIN_PROBABILITY = 1e-300


def sum_by_index(
    indices: NDArray[np.integer], probabilities: Floats, min_length: int = 0
) -> Floats:
    """Return the distribution of an index, from a list of outcomes that may repeat it."""
    # On a 32-bit platform, such as a browser, `bincount` refuses indices of 64 bits.
    sums = np.bincount(indices.astype(np.intp, copy=False), probabilities, min_length)
    return sums.astype(float, copy=False)


def others_rejected(kept: int, rejection: float, lambda_distribution: dict[int, float]) -> float:
    """Return the factor by which `kept` given offspring become the only ones that are not rejected.

    It counts their places among the λ offspring, and multiplies by `rejection` for each other.
    """
    return fsum(
        weight * comb(lam, kept) * rejection ** (lam - kept)
        for lam, weight in lambda_distribution.items()
        if lam >= kept
    )


def some_rejected(rejection: float, lam: int) -> float:
    """Return the probability that at least one of λ offspring is rejected."""
    return -expm1(lam * log1p(-rejection)) if rejection < 1 else 1


def uncached_binomial(trials: int, probability: float) -> Floats:
    """Return the distribution of the number of successes, for a probability below 1.

    >>> uncached_binomial(2, 0.5).tolist()
    [0.25, 0.5, 0.25]
    """
    counts = np.arange(trials, dtype=float)
    odds = probability / (1 - probability)
    return _from_ratios(odds * (trials - counts) / (counts + 1))


binomial = lru_cache(maxsize=1024)(uncached_binomial)


def poisson(mean: float) -> Floats:
    """Return the Poisson distribution with this mean, up to where it underflows.

    >>> poisson(1)[:3].round(4).tolist()
    [0.3679, 0.3679, 0.1839]
    """
    # By Bernstein's inequality, all larger counts together have a probability below e^-750.
    last = int(mean + 39 * mean**0.5) + 501
    return np.trim_zeros(_from_ratios(mean / np.arange(1.0, last + 1)), "b")


@lru_cache(maxsize=4096)
def hypergeometric(marked: int, unmarked: int, drawn: int) -> Floats:
    """Return the distribution of the number of marked items in a sample without replacement.

    Entry 0 belongs to the least possible number, which is max(0, drawn − unmarked).

    >>> hypergeometric(marked=3, unmarked=1, drawn=2).tolist()
    [0.5, 0.5]
    """
    counts = np.arange(max(0, drawn - unmarked), min(marked, drawn), dtype=float)
    numerators = (marked - counts) * (drawn - counts)
    denominators = (counts + 1) * (unmarked - drawn + counts + 1)
    return _from_ratios(numerators / denominators)


def _from_ratios(ratios: Floats) -> Floats:
    """Return the distribution in which entry i + 1 is `ratios[i]` times entry i.

    The ratios must decrease. The products start at the largest entry, so they cannot overflow.
    """
    mode = np.count_nonzero(ratios > 1)
    below_mode = np.cumprod(1 / ratios[:mode][::-1])[::-1]
    weights: Floats = np.concatenate([below_mode, [1], np.cumprod(ratios[mode:])])
    weights /= weights.sum()
    return weights


@lru_cache(maxsize=512)
def ones_after_flips(ones: int, zeros: int, rate: float) -> Floats:
    """Return the distribution of the number of ones, after each bit flips with this probability."""
    fewest_kept, kept = _without_underflow(binomial(ones, rate)[::-1])
    fewest_gained, gained = _without_underflow(binomial(zeros, rate))
    totals = np.convolve(kept, gained)
    lowest = fewest_kept + fewest_gained
    distribution = np.zeros(ones + zeros + 1)
    distribution[lowest : lowest + len(totals)] = totals
    return distribution


def _without_underflow(distribution: Floats) -> tuple[int, Floats]:
    """Cut off the ends of a distribution that have underflowed. Return its first count too."""
    counts = np.flatnonzero(distribution >= np.finfo(float).tiny)
    return int(counts[0]), distribution[counts[0] : counts[-1] + 1]
