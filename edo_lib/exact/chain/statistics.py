"""The variance of the runtime, its mean among the successful runs, and where the others end.

Each is an expected total reward, which `absorption` computes without cancellation.
"""

from collections.abc import Sequence

import numpy as np

from edo_lib.exact.chain.absorption import (
    MAX_EXPECTED_ITERATIONS,
    expected_rewards,
    require_accurate,
    success_and_time,
)
from edo_lib.exact.chain.components import States
from edo_lib.exact.chain.model import Chain, too_large_error
from edo_lib.exact.distributions.counts import Floats

MAX_FAILURE_COST = 10**11  # the closed sets, times the matrix entries that each takes
_ENTRIES_PER_STATE = 200
_MAX_REWARD_ENTRIES = 10_000_000
# Down to this fraction of E[T²], the difference E[T²] − E[T]² keeps ten of its digits.
_MIN_VARIANCE_FRACTION = 1e-4


def runtime_variance(chain: Chain) -> float:
    """Return the variance of the runtime T, for a chain whose success is certain.

    There are two formulas, and each cancels where the other does not. E[T²] − E[T]² cancels if T is
    nearly constant. The law of total variance sums squared differences between the expected times
    of neighbouring states, and those cancel if the times are huge and nearly equal.
    """
    _, time = success_and_time(chain).T
    mean = chain.start @ time
    with np.errstate(over="ignore", invalid="ignore"):
        # A run with t iterations to go adds t² − (t − 1)² = 2t − 1 to the square of its length.
        rewards = np.column_stack([2 * time - 1, _variance_of_one_step(chain, time)])
    solution = expected_rewards(chain, chain.can_succeed, rewards)
    require_accurate(solution[:, 0].max() < MAX_EXPECTED_ITERATIONS)
    second_moment, variance_given_start = chain.start @ solution
    if second_moment - mean**2 > _MIN_VARIANCE_FRACTION * second_moment:
        return float(second_moment - mean**2)
    variance_of_start = chain.start @ (time - mean) ** 2 + chain.start_at_target * mean**2
    return float(variance_given_start + variance_of_start)


def _variance_of_one_step(chain: Chain, time: Floats) -> Floats:
    """Return, for each state, the variance of the expected `time` that is left after one step."""
    transitions = chain.transitions
    surprise = time[transitions.columns] + 1 - time[transitions.entry_rows()]
    by_moving = transitions.sum_by_row(transitions.values * surprise**2)
    variance: Floats = by_moving + chain.staying + chain.to_target * (1 - time) ** 2
    return variance


def mean_given_success(chain: Chain, success_probability: float) -> float:
    """Return the expected runtime of the runs that succeed. There must be some."""
    can_succeed = chain.can_succeed
    if not can_succeed.any():
        return 0.0  # only a start can be at the target
    success, time = success_and_time(chain).T
    # An iteration counts with the probability that its run goes on to succeed.
    counted = float(chain.start @ expected_rewards(chain, can_succeed, success[:, None])[:, 0])
    require_accurate(
        float(chain.start @ time) * float(time.max()) < counted * MAX_EXPECTED_ITERATIONS
    )
    return counted / success_probability


def probabilities_of_ending_in(chain: Chain, closed_sets: Sequence[States]) -> list[float]:
    """Return the probability that a run enters each set. They must be all the closed ones."""
    state_count = len(chain.start)
    is_open = np.ones(state_count, dtype=bool)
    is_open[np.concatenate(closed_sets)] = False
    entries = len(chain.transitions.values) + _ENTRIES_PER_STATE * int(is_open.sum())
    cost = len(closed_sets) * entries
    if cost > MAX_FAILURE_COST:
        raise too_large_error(
            f"Following runs into {len(closed_sets):,} closed sets takes {cost:,} operations, past "
            f"the limit of {MAX_FAILURE_COST:,}."
        )
    probabilities: list[float] = []
    batch_size = max(1, _MAX_REWARD_ENTRIES // state_count)
    for first in range(0, len(closed_sets), batch_size):
        batch = closed_sets[first : first + batch_size]
        is_in_set = np.zeros((state_count, len(batch)))
        for column, states in enumerate(batch):
            is_in_set[states, column] = 1
        entering = expected_rewards(chain, is_open, chain.transitions @ is_in_set)
        probabilities += np.minimum(chain.start @ (entering + is_in_set), 1).tolist()
    (time,) = chain.start @ expected_rewards(chain, is_open, np.ones((state_count, 1)))
    require_accurate(all(max(time, 1) < p * MAX_EXPECTED_ITERATIONS for p in probabilities))
    return probabilities
