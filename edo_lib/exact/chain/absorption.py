"""Hitting probabilities and times of a chain, without cancellation.

A state that is left with probability 2^-72 stays put with a probability that rounds to 1, so the
usual system (I − Q)x = b is singular in floating point. Everything here is written in terms of the
probabilities of moving instead, and only adds, multiplies and divides non-negative numbers.
"""

from collections.abc import Iterator, Sequence

import numpy as np
from numpy.typing import NDArray
from scipy.sparse import csr_array
from scipy.sparse.csgraph import connected_components

from edo_lib.errors import TooLargeError
from edo_lib.exact.chain.broods import Floats
from edo_lib.exact.chain.building import Chain
from edo_lib.exact.chain.limits import too_large

MAX_BLOCK = 7_000
MAX_TIME = 1e280
_MAX_SQUARED = 5_000
_MAX_STEPPING = 3 * 10**10
_NOT_WORTH_SPLITTING = 200


def _solve(moves: Floats, exits: Floats, gains: Floats) -> Floats:
    """The expected sum of `gains` over the states visited before an exit, from each state.

    The first half of the states is eliminated and the second is solved with the detours through
    the first folded in. The diagonal of `moves` is never read.
    """
    if len(exits) == 1:
        return gains / exits
    half = len(exits) // 2
    rest = len(exits) - half
    head = slice(half)
    tail = slice(half, None)
    leaving = np.hstack([moves[head, tail], exits[head, None], gains[head]])
    first = _solve(moves[head, head], exits[head] + moves[head, tail].sum(axis=1), leaving)
    detours = moves[tail, head] @ first
    second = _solve(
        moves[tail, tail] + detours[:, :rest],
        exits[tail] + detours[:, rest],
        gains[tail] + detours[:, rest + 1 :],
    )
    return np.vstack([first[:, rest + 1 :] + first[:, :rest] @ second, second])


def hopeful_states(chain: Chain) -> NDArray[np.bool_]:
    """For each state, whether the target can be reached from it."""
    frontier = chain.success > 0
    found = frontier.copy()
    while frontier.any():
        frontier = (chain.moves @ frontier > 0) & ~found
        found |= frontier
    return found


def _blocks(moves: csr_array) -> Iterator[NDArray[np.int64]]:
    """The groups of states that can reach each other, each after all those that it leads to."""
    if moves.shape[0] <= _NOT_WORTH_SPLITTING:
        yield np.arange(moves.shape[0])
        return
    count, label = connected_components(moves, connection="strong")
    sizes = np.bincount(label)
    if sizes.max() > MAX_BLOCK:
        raise too_large(
            f"{sizes.max():,} populations all reach each other, past the limit of {MAX_BLOCK:,}."
        )
    members = np.split(np.argsort(label, kind="stable"), np.cumsum(sizes)[:-1])
    source = np.repeat(label, np.diff(moves.indptr))
    target = label[moves.indices]
    between = source != target
    entering = csr_array((between[between], (target[between], source[between])), shape=(count,) * 2)
    waiting = np.bincount(entering.indices, minlength=count)
    ready = np.flatnonzero(waiting == 0).tolist()
    for block in ready:  # grows
        yield members[block]
        earlier = entering.indices[entering.indptr[block] : entering.indptr[block + 1]]
        waiting[earlier] -= 1
        ready += earlier[waiting[earlier] == 0].tolist()


def success_and_time(chain: Chain) -> tuple[float, float]:
    """From the start: the probability of ever reaching the target, and the expected iterations.

    Which probabilities are exactly 0 or 1 is read off the chain's graph, not from rounded numbers.
    """
    hopeful = hopeful_states(chain)
    if not hopeful[chain.start > 0].any():
        return chain.done_at_once, np.inf
    # [state]: the probability of success, and the time spent where it is still possible.
    known = np.zeros((len(hopeful), 2))
    outside = np.ones(len(hopeful))
    with np.errstate(all="ignore"):
        for states in _blocks(chain.moves):
            block = states[hopeful[states]]
            if len(block):
                moves = chain.moves[block]
                success = chain.success[block]
                outside[block] = 0
                gains = moves @ known + np.column_stack([success, np.ones(len(block))])
                known[block] = _solve(moves[:, block].toarray(), success + moves @ outside, gains)
                outside[block] = 1
    probability, time = (chain.start @ known).tolist()
    probability += chain.done_at_once
    if not (known.max() < MAX_TIME and time < probability * MAX_TIME):
        raise TooLargeError(
            f"The result rests on probabilities below {1 / MAX_TIME:g}, the limit of the chain's "
            "floating-point numbers.",
            "Use a smaller instance.",
        )
    return (1.0, time) if hopeful.all() else (min(probability, 1.0), np.inf)


def success_within(chain: Chain, iterations: Sequence[int]) -> Floats:
    """The probability that the start reaches the target within each number of iterations."""
    size = len(chain.success) + 1
    longest = max(iterations, default=0)
    stepping = longest * (chain.moves.nnz + 10 * size + 20_000)
    if size <= _MAX_SQUARED + 1 and stepping > size**3 * longest.bit_length() // 20:
        return np.minimum(_by_squaring(chain, iterations), 1)
    if stepping > _MAX_STEPPING and size > _MAX_SQUARED + 1:
        raise TooLargeError(
            f"With {size - 1:,} populations, cdf goes up to "
            f"{_MAX_STEPPING * longest // stepping:,} iterations, not {longest:,}.",
            "Ask for fewer; success_probability is its limit.",
        )
    staying = np.maximum(1 - chain.moves.sum(axis=1) - chain.success, 0)
    within = np.zeros(size - 1)
    wanted = set(iterations)
    found = {0: chain.done_at_once}
    for t in range(1, longest + 1):
        within = chain.success + chain.moves @ within + staying * within
        if t in wanted:
            found[t] = min(chain.done_at_once + chain.start @ within, 1)
    return np.array([found[t] for t in iterations])


def _by_squaring(chain: Chain, iterations: Sequence[int]) -> Floats:
    size = len(chain.success) + 1
    step = np.zeros((size, size))
    step[:-1, :-1], step[:-1, -1] = chain.moves.toarray(), chain.success
    # The diagonal's rounding error is harmless: it is only ever a factor, and rescaling the rows
    # after each squaring restores it from the small entries, which keep their digits.
    np.fill_diagonal(step, np.maximum(1 - step.sum(axis=1), 0))
    where = np.tile(np.append(chain.start, chain.done_at_once), (len(iterations), 1))
    for bit in range(max(iterations).bit_length()):
        if bit:
            step = step @ step
            step /= step.sum(axis=1, keepdims=True)
        chosen = [i for i, t in enumerate(iterations) if t >> bit & 1]
        where[chosen] = where[chosen] @ step
    return where[:, -1]
