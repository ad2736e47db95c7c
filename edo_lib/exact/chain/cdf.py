"""The probability of success within a number of iterations, and its inverse, the quantile."""

from collections.abc import Sequence
from math import inf

import numpy as np

from edo_lib.errors import TooLargeError
from edo_lib.exact.chain.components import longest_successful_run
from edo_lib.exact.chain.model import Chain
from edo_lib.exact.distributions.counts import Floats
from edo_lib.paper.diversity import are_tied

_MAX_STATES_FOR_SQUARING = 5_000
_MAX_STEPPING_COST = 3 * 10**10  # in the unit of `success_within`: sparse matrix entries
# A cdf that is this close to the level of a quantile, relative to its distance from 0 or 1, has
# reached it. Otherwise rounding would decide an exact tie.
_TIE_TOLERANCE = 1e-13
_POINTS_PER_ROUND = 256
_SIGNIFICANT_BITS = 48  # the cdf does not determine a quantile more precisely
_MAX_ITERATIONS_STEPPED = 2**20


def success_within(chain: Chain, iterations: Sequence[int]) -> Floats:
    """Return the probability of reaching the target within each of these numbers of iterations.

    The function takes the cheaper of two methods: applying the sparse transition matrix once for
    each iteration, or repeatedly squaring a dense one.
    """
    state_count = len(chain.to_target)
    size = state_count + 1  # with the absorbing state
    longest = max(iterations, default=0)
    # Both estimates are in units of the time that one entry takes in a sparse product.
    stepping_cost = longest * (len(chain.transitions.values) + 10 * size + 20_000)
    squaring_cost = size**3 * longest.bit_length() // 20
    can_square = state_count <= _MAX_STATES_FOR_SQUARING
    if can_square and stepping_cost > squaring_cost:
        return _success_by_squaring(chain, iterations)
    if not can_square and stepping_cost > _MAX_STEPPING_COST:
        raise TooLargeError(
            f"With {state_count:,} populations, cdf goes up to "
            f"{_MAX_STEPPING_COST * longest // stepping_cost:,} iterations, not {longest:,}.",
            "Ask for fewer; success_probability is its limit.",
        )
    return _success_by_stepping(chain, iterations)


def _success_by_stepping(chain: Chain, iterations: Sequence[int]) -> Floats:
    moving = chain.transitions.sum_by_row(chain.transitions.values)
    staying = np.maximum(1 - moving - chain.to_target, 0)
    after_moving = chain.transitions.left_multiplier()
    distribution = chain.start  # over the states, after t iterations
    success = chain.start_at_target
    requested = set(iterations)
    results = {0: (success, 1.0)}
    for t in range(1, max(iterations, default=0) + 1):
        success += (distribution * chain.to_target).sum()
        distribution = after_moving(distribution) + staying * distribution
        if t in requested:
            results[t] = success, distribution.sum()
    reached, not_reached = np.array([results[t] for t in iterations]).reshape(-1, 2).T
    return _from_smaller_side(reached, not_reached)


def _success_by_squaring(chain: Chain, iterations: Sequence[int]) -> Floats:
    size = len(chain.to_target) + 1  # the absorbing state comes last
    power = np.zeros((size, size))  # the transition matrix to the power of 2^bit
    power[:-1, :-1] = chain.transitions.dense()
    power[:-1, -1] = chain.to_target
    # The diagonal's rounding error is harmless. The diagonal is only ever a factor, and rescaling
    # the rows after each squaring restores it from the small entries, which keep their digits.
    np.fill_diagonal(power, np.maximum(1 - power.sum(axis=1), 0))
    # Each row is a distribution over the states, which is advanced by one of the `iterations`.
    distributions = np.tile(np.append(chain.start, chain.start_at_target), (len(iterations), 1))
    for bit in range(max(iterations).bit_length()):
        if bit:
            power = power @ power
            power /= power.sum(axis=1, keepdims=True)
        with_bit = [i for i, t in enumerate(iterations) if (t >> bit) & 1]
        distributions[with_bit] = distributions[with_bit] @ power
    return _from_smaller_side(distributions[:, -1], distributions[:, :-1].sum(axis=1))


def _from_smaller_side(reached: Floats, not_reached: Floats) -> Floats:
    """Return `reached`, computed from the smaller of the two, which has more accurate digits."""
    return np.where(reached < not_reached, reached, 1 - not_reached)


def least_iterations_for(chain: Chain, level: float, success: float) -> float:
    """Return the least number of iterations within which success has at least this probability.

    `success` is the probability of ever succeeding.
    """
    is_certain = chain.can_succeed.all()
    if level <= chain.start_at_target:
        return 0
    if not is_certain and (level == 1 or (level > success and not are_tied(level, success))):
        return inf
    if level == 1 or (not is_certain and are_tied(level, success)):
        # A rounded cdf would reach its limit even if the true one only approaches it.
        return longest_successful_run(chain)
    needed = level - _TIE_TOLERANCE * min(level, 1 - level)
    # Throughout, the cdf is below the level at `low`.
    low = 0
    high: int = _POINTS_PER_ROUND
    while True:
        times = _spread(low, high)
        reached = np.flatnonzero(success_within(chain, times) >= needed)
        if not len(reached):
            low = high
            # Squaring costs little more for a far longer time, but stepping does.
            high = 4 * high if high < _MAX_ITERATIONS_STEPPED else high * high
            continue
        first = int(reached[0])
        low = times[first - 1] if first else low
        high = times[first]
        if high - low <= max(1, high >> _SIGNIFICANT_BITS):
            return high


def _spread(low: int, high: int) -> list[int]:
    """Return times above `low` and up to `high`, evenly spaced unless they are far apart."""
    if high > 4 * low > 0:
        return [2**bit for bit in range(low.bit_length(), (high - 1).bit_length())] + [high]
    stride = -(-(high - low) // _POINTS_PER_ROUND)
    return [*range(low + stride, high, stride), high]
