"""Hitting probabilities and times of a chain, without cancellation.

A state that is left with probability 2^-72 stays put with a probability that rounds to 1, so the
usual system (I − Q)x = b is singular in floating point. Everything here is written in terms of the
probabilities of moving instead, and only adds, multiplies and divides non-negative numbers.
"""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from edo_lib.analysis.chain import Chain

Floats = NDArray[np.float64]


def _solve(moves: Floats, exits: Floats, gains: Floats) -> Floats:
    """The expected sum of `gains` over the states visited before an exit, from each state.

    The first half of the states is eliminated and the second is solved with the detours through
    the first folded in. The diagonal of `moves` is never read.
    """
    if len(exits) == 1:
        return gains / exits
    half = len(exits) // 2
    a, b, rest = slice(half), slice(half, None), len(exits) - half
    leaving = np.hstack([moves[a, b], exits[a, None], gains[a]])
    first = _solve(moves[a, a], exits[a] + moves[a, b].sum(axis=1), leaving)
    detours = moves[b, a] @ first
    second = _solve(
        moves[b, b] + detours[:, :rest],
        exits[b] + detours[:, rest],
        gains[b] + detours[:, rest + 1 :],
    )
    return np.vstack([first[:, rest + 1 :] + first[:, :rest] @ second, second])


def _can_reach(chain: Chain, goals: NDArray[np.bool_]) -> NDArray[np.bool_]:
    found, frontier = goals.copy(), goals
    while frontier.any():
        frontier = chain.moves[:, frontier].any(axis=1) & ~found
        found |= frontier
    return found


def success_and_time(chain: Chain) -> tuple[Floats, Floats]:
    """From each state: the probability of ever reaching the target, and the expected iterations.

    Which probabilities are exactly 0 or 1 is read off the chain's graph, not from rounded numbers.
    """
    hopeful = _can_reach(chain, chain.success > 0)
    certain = ~_can_reach(chain, ~hopeful)
    probability, time = np.zeros(len(hopeful)), np.full(len(hopeful), np.inf)
    if hopeful.any():
        success = chain.success[hopeful]
        exits = success + chain.moves[np.ix_(hopeful, ~hopeful)].sum(axis=1)
        gains = np.column_stack([success, np.ones(len(success))])
        solution = _solve(chain.moves[np.ix_(hopeful, hopeful)], exits, gains)
        probability[hopeful], time[hopeful] = solution.T
    return np.where(certain, 1, np.minimum(probability, 1)), np.where(certain, time, np.inf)


def success_within(chain: Chain, iterations: Sequence[int]) -> Floats:
    """The probability that the first state reaches the target within each number of iterations."""
    size = len(chain.success) + 1
    step = np.zeros((size, size))
    step[:-1, :-1], step[:-1, -1] = chain.moves, chain.success
    # The diagonal's rounding error is harmless: it is only ever a factor, and rescaling the rows
    # after each squaring restores it from the small entries, which keep their digits.
    np.fill_diagonal(step, np.maximum(1 - step.sum(axis=1), 0))
    where = np.zeros((len(iterations), size))
    where[:, 0] = 1
    for bit in range(max(iterations, default=0).bit_length()):
        if bit:
            step = step @ step
            step /= step.sum(axis=1, keepdims=True)
        chosen = [i for i, t in enumerate(iterations) if t >> bit & 1]
        where[chosen] = where[chosen] @ step
    return np.minimum(where[:, -1], 1)
