"""Solve a chain for the probability and the time of reaching the target, without cancellation.

If a state is left with probability 2^-72, the probability of staying rounds to 1, and the usual
linear system (I − Q)x = b is singular in floating point. The solver therefore uses the
Grassmann–Taksar–Heyman (GTH) elimination. This variant of Gaussian elimination takes each pivot to
be the sum of the probabilities of leaving a state, and not 1 minus the probability of staying. It
only adds, multiplies and divides non-negative numbers, so every result keeps its relative accuracy.
The method was published for stationary distributions, and is applied here to an absorbing chain.

W. K. Grassmann, M. I. Taksar and D. P. Heyman, "Regenerative Analysis and Steady State
Distributions for Markov Chains", Operations Research, 1985, pages 1107–1116.
"""

from collections.abc import Iterator

import numpy as np
from numpy.typing import NDArray

from edo_lib.errors import TooLargeError
from edo_lib.exact.chain.components import States
from edo_lib.exact.chain.model import Chain, too_many_states_error
from edo_lib.exact.chain.sparse import SparseMatrix
from edo_lib.exact.distributions.counts import Floats

MAX_COMPONENT_STATES = 7_000
# Up to this expected time, raising probabilities to `MIN_PROBABILITY` has no visible effect.
MAX_EXPECTED_ITERATIONS = 1e280
_MAX_STATES_IN_ONE_BLOCK = 200
_MAX_STATES_ALWAYS_DENSE = 1_000
_MIN_STATES_PER_HUB = 5
_MAX_HUB_TABLE_ENTRIES = 50_000_000


def solve_chain(chain: Chain) -> tuple[float, float]:
    """Return the probability of ever reaching the target, and the expected number of iterations.

    The expectation is infinite unless success is certain. Whether success is certain or impossible
    is decided from the chain's graph, and not from rounded numbers.
    """
    can_succeed = chain.can_succeed
    if not can_succeed[chain.start > 0].any():
        require_accurate(
            chain.start_at_target == 0 or chain.start_at_target > 1 / MAX_EXPECTED_ITERATIONS
        )
        return chain.start_at_target, np.inf
    solution = success_and_time(chain)
    probability, iterations = (chain.start @ solution).tolist()
    probability += chain.start_at_target
    limit = MAX_EXPECTED_ITERATIONS
    require_accurate(solution.max() < limit and max(iterations, 1) < probability * limit)
    if can_succeed.all():
        return 1.0, iterations
    return min(probability, 1.0), np.inf


def success_and_time(chain: Chain) -> Floats:
    """Return two columns, with a row for each state.

    The first is the probability of success. The second is the expected number of iterations until
    success has either happened or become impossible.
    """
    rewards = np.column_stack([chain.to_target, np.ones(len(chain.to_target))])
    return expected_rewards(chain, chain.can_succeed, rewards)


def require_accurate(is_accurate: bool) -> None:
    """Refuse a result that underflow may have changed. Write the condition so that NaN fails it."""
    if not is_accurate:
        raise TooLargeError(
            f"The result rests on probabilities below {1 / MAX_EXPECTED_ITERATIONS:g}, the limit "
            "of the chain's floating-point numbers.",
            "Use a smaller instance.",
        )


def expected_rewards(chain: Chain, is_open: NDArray[np.bool_], rewards: Floats) -> Floats:
    """Return, from each state, the expected total reward until the chain leaves the open states.

    The row `rewards[i]` is earned for each iteration spent in state i. No reward may be negative,
    and the chain must leave the open states with certainty.
    """
    solution = np.zeros(rewards.shape)
    outside_block = np.ones(len(is_open))  # an indicator vector
    with np.errstate(all="ignore"):
        for block in _blocks_in_solving_order(chain.transitions, is_open):
            if len(block) > _MAX_STATES_ALWAYS_DENSE:
                block = block[np.argsort(chain.rank_from_start[block])]  # for few hubs
            transitions = chain.transitions.with_rows(block)
            outside_block[block] = 0
            exits = chain.to_target[block] + transitions @ outside_block
            outside_block[block] = 1
            # The block's own rows of the solution are still 0, so this adds what follows an exit.
            with_later_rewards = rewards[block] + transitions @ solution
            solution[block] = _solve_block(
                transitions.with_columns(block), exits, with_later_rewards
            )
    return solution


def _blocks_in_solving_order(
    transitions: SparseMatrix, is_open: NDArray[np.bool_]
) -> Iterator[States]:
    """Group the open states into blocks, each of which leads only to itself and to earlier ones.

    A block is a strongly connected component, or several small ones, which are quicker together.
    """
    if is_open.sum() <= _MAX_STATES_IN_ONE_BLOCK:
        components = [np.flatnonzero(is_open)]
    else:
        components = transitions.strong_components
    waiting: list[int] = []
    for states in components:
        if not is_open[states].any():
            continue
        if waiting and len(waiting) + len(states) > _MAX_STATES_IN_ONE_BLOCK:
            yield np.array(waiting)
            waiting = []
        waiting += states.tolist()
    if waiting:
        yield np.array(waiting)


def _solve_block(transitions: SparseMatrix, exits: Floats, rewards: Floats) -> Floats:
    """Solve a block as `_gth_solve` does, but without a dense matrix if it has few hubs.

    A *hub* is a state that a transition leads back to, from a later one in the block. Every cycle
    passes through a hub. A counter that is now and then reset gives few of them.
    """
    size = len(exits)
    if size > _MAX_STATES_ALWAYS_DENSE:
        leads_back = transitions.columns < transitions.entry_rows()
        hubs = np.flatnonzero(np.bincount(transitions.columns[leads_back]))
        if len(hubs) <= min(size // _MIN_STATES_PER_HUB, _MAX_HUB_TABLE_ENTRIES // size):
            return _solve_through_hubs(transitions, exits, rewards, hubs)
    if size > MAX_COMPONENT_STATES:
        raise too_many_states_error(
            f"{size:,} populations all reach each other, past the limit of "
            f"{MAX_COMPONENT_STATES:,}."
        )
    return _gth_solve(transitions.dense(), exits, rewards)


def _solve_through_hubs(
    transitions: SparseMatrix, exits: Floats, rewards: Floats, hubs: States
) -> Floats:
    """Eliminate all other states one at a time, and then solve the small chain on the hubs."""
    hub_columns = slice(len(hubs))
    exit_column = len(hubs)
    reward_columns = slice(len(hubs) + 1, None)
    own = np.column_stack([exits, rewards])
    # For each state: the probability of each hub to be the first that it meets, the probability of
    # an exit before any hub, and the rewards until either happens.
    until_hub = np.zeros((len(exits), len(hubs) + own.shape[1]))
    until_hub[hubs, np.arange(len(hubs))] = 1
    for state in np.setdiff1d(np.arange(len(exits)), hubs)[::-1].tolist():
        successors, probabilities = transitions.row(state)
        row = probabilities @ until_hub[successors]
        row[exit_column:] += own[state]
        until_hub[state] = row / (probabilities.sum() + exits[state])
    from_hubs = transitions.with_rows(hubs) @ until_hub
    from_hubs[:, exit_column:] += own[hubs]
    hub_solution = _gth_solve(
        from_hubs[:, hub_columns], from_hubs[:, exit_column], from_hubs[:, reward_columns]
    )
    solution: Floats = until_hub[:, reward_columns] + until_hub[:, hub_columns] @ hub_solution
    return solution


def _gth_solve(transitions: Floats, exits: Floats, rewards: Floats) -> Floats:
    """Return, from each state, the expected total reward until the chain leaves these states.

    `exits[i]` is the probability of leaving them in one step from state i, and the row `rewards[i]`
    is earned for each iteration spent in state i. The diagonal of `transitions` is never read.

    This is GTH elimination in a recursive block form, so that matrix products do most of the work.
    """
    if len(exits) == 1:
        return rewards / exits
    half = len(exits) // 2
    first = slice(half)
    second = slice(half, None)

    # Solve the first half alone, with a step into the second half counting as an exit. The columns
    # of the result give the probability of entering the second half at each of its states, the
    # probability of a real exit, and the rewards until either happens.
    second_size = len(exits) - half
    entry_columns = slice(second_size)
    exit_column = second_size
    reward_columns = slice(second_size + 1, None)
    from_first = _gth_solve(
        transitions[first, first],
        exits[first] + transitions[first, second].sum(axis=1),
        np.hstack([transitions[first, second], exits[first, None], rewards[first]]),
    )

    # Eliminate the first half, by treating each excursion through it as a single step.
    via_first = transitions[second, first] @ from_first
    second_solution = _gth_solve(
        transitions[second, second] + via_first[:, entry_columns],
        exits[second] + via_first[:, exit_column],
        rewards[second] + via_first[:, reward_columns],
    )

    # Substitute back.
    first_solution = from_first[:, reward_columns] + from_first[:, entry_columns] @ second_solution
    return np.vstack([first_solution, second_solution])
