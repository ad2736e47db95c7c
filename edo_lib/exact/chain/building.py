"""Build the Markov chain over the populations that an EA can reach from its start.

`build_chain` gets each state's successors from a subclass of `model.Steps`, which `choose_steps`
picks. `GenericSteps` follows the definitions and works for any algorithm. The others are fast
paths, or make use of a declared symmetry.
"""

from collections.abc import Iterator
from functools import partial
from math import inf
from random import Random
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from edo_lib.core.fast_paths import Setup
from edo_lib.core.iteration import initial_state
from edo_lib.core.problems import is_symmetric
from edo_lib.exact.chain.bit_strings import BitStringSteps
from edo_lib.exact.chain.generic_steps import GenericSteps
from edo_lib.exact.chain.lookahead import look_ahead, may_grow_slowly
from edo_lib.exact.chain.model import (
    AT_TARGET,
    CASES_PER_STATE,
    CASES_PER_TRANSITION,
    MAX_TOTAL_CASES,
    Chain,
    Steps,
    Successors,
    too_many_states_error,
)
from edo_lib.exact.chain.multiset_steps import MultisetSteps
from edo_lib.exact.chain.sparse import SparseMatrix
from edo_lib.exact.chain.starts import Starts
from edo_lib.exact.chain.symmetric.steps import choose_symmetric_steps
from edo_lib.exact.distributions.counts import MIN_PROBABILITY, Floats, sum_by_index
from edo_lib.progress import tracked

# A chain that is complete after this much work, about a second, needs no estimate of its size.
_CASES_BEFORE_LOOKING_AHEAD = 10_000_000
# Sorting the successors of a state is quicker than a table of all states only if they are few.
_STATES_PER_SORTED_SUCCESSOR = 10
_SORTING_OVERHEAD = 200


def choose_steps(setup: Setup, starts: Starts, target: float, *, shortcuts: bool) -> Steps:
    """Return a fast path if `shortcuts` allows it and one applies, and otherwise general steps."""
    if is_symmetric(setup.problem):
        return choose_symmetric_steps(setup, target, shortcuts=shortcuts)
    rate = setup.bit_mutation_rate
    is_textbook_ea = setup.is_one_plus_lambda and setup.only_mutates
    if shortcuts and is_textbook_ea and rate and not _are_feasible(setup, starts):
        return BitStringSteps(setup, starts.populations(), target, rate)
    return choose_population_steps(setup, starts, target, shortcuts=shortcuts, relabel=True)


def choose_population_steps(
    setup: Setup, starts: Starts, target: float, *, shortcuts: bool, relabel: bool
) -> GenericSteps | MultisetSteps:
    """Choose between the two classes that can keep every population as a state of its own."""
    uses_library_methods = setup.selection is not None and setup.uses_default_breed
    if shortcuts and uses_library_methods and _are_feasible(setup, starts):
        return MultisetSteps(setup, target, relabel)
    return GenericSteps(setup, target, shortcuts)


def _are_feasible(setup: Setup, starts: Starts) -> bool:
    return all(setup.problem.is_feasible(x) for start in starts.populations() for x in start)


def build_chain(setup: Setup, steps: Steps, starts: Starts) -> Chain:
    """Explore all states that can be reached from the `starts`.

    At least one of the starts must not have reached the target.
    """
    first_state = initial_state(setup.algorithm)
    start_states = np.array([steps.number((each, first_state)) for each in starts.populations()])
    start_probabilities = np.maximum(starts.probabilities, MIN_PROBABILITY)
    rows = _explore(setup, steps)
    state_count = len(rows)
    to_target, staying, columns, values = zip(
        *map(rows.__getitem__, range(state_count)), strict=True
    )
    transitions = SparseMatrix.from_rows(columns, values, state_count)
    is_at_target = start_states == AT_TARGET
    start = np.zeros(state_count)
    np.add.at(start, start_states[~is_at_target], start_probabilities[~is_at_target])
    start_at_target = float(start_probabilities[is_at_target].sum())
    return Chain(transitions, np.array(staying), np.array(to_target), start, start_at_target)


class _Row(NamedTuple):
    """The transitions from one state. The arrays list those to the other states."""

    to_target: float
    staying: float
    columns: NDArray[np.int32]
    probabilities: Floats


def _explore(setup: Setup, steps: Steps) -> dict[int, _Row]:
    """Compute the step from each state that `steps` knows or meets, unless there are too many."""
    rows = {}
    total_cases = 0
    next_look_ahead = _CASES_BEFORE_LOOKING_AHEAD if may_grow_slowly(setup) else inf
    # On a symmetric problem, the work for a state depends strongly on its numbers of ones. Only
    # a random order makes the first states typical of the rest.
    for number in _unexplored(steps, in_random_order=is_symmetric(setup.problem)):
        successors = steps.step(number)
        distinct, probabilities = _without_repeats(successors, len(steps.states))
        is_other_state = (distinct != number) & (distinct != AT_TARGET)
        rows[number] = _Row(
            probabilities[0] if distinct[0] == AT_TARGET else 0.0,
            probabilities[distinct == number].sum(),
            distinct[is_other_state].astype(np.int32),
            probabilities[is_other_state],
        )
        total_cases += CASES_PER_STATE + successors.cases + CASES_PER_TRANSITION * len(distinct)
        require_affordable = partial(_require_affordable, steps, total_cases, explored=len(rows))
        require_affordable()
        if total_cases > next_look_ahead:
            next_look_ahead = 2 * total_cases
            look_ahead(setup, steps, require_affordable)
    return rows


def _unexplored(steps: Steps, *, in_random_order: bool) -> Iterator[int]:
    """Yield the number of each state once, including the states that are added meanwhile."""
    rng = Random(0)
    order: list[int] = []
    for done, _ in enumerate(tracked(steps.states, "populations")):
        order += range(len(order), len(steps.states))
        if in_random_order:
            chosen = rng.randrange(done, len(order))
            order[done], order[chosen] = order[chosen], order[done]
        yield order[done]


def _without_repeats(successors: Successors, state_count: int) -> tuple[NDArray[np.int64], Floats]:
    """Return the distinct successors in ascending order, each with a positive probability."""
    probabilities = np.maximum(successors.probabilities, MIN_PROBABILITY)
    if state_count > _STATES_PER_SORTED_SUCCESSOR * (len(probabilities) + _SORTING_OVERHEAD):
        distinct, inverse = np.unique(successors.states, return_inverse=True)
        return distinct, sum_by_index(inverse, probabilities)
    totals = sum_by_index(successors.states - AT_TARGET, probabilities)
    occurring = np.flatnonzero(totals)
    return occurring + AT_TARGET, totals[occurring]


def _require_affordable(steps: Steps, total_cases: int, explored: int) -> None:
    """Raise `TooLargeError` if the states found so far are forecast to exceed the limit on work."""
    found = len(steps.states)
    cases_per_state = total_cases // explored
    # The first states can cost far more than the rest, so an early forecast gets a wide margin.
    margin = 1 + 8 / explored
    if cases_per_state * found > MAX_TOTAL_CASES * margin:
        raise too_many_states_error(
            f"At least {found:,} populations are reachable, with about {cases_per_state:,} "
            f"cases each, past the limit of {MAX_TOTAL_CASES:,} cases in all."
        )
