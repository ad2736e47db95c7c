"""The types and the limits that the modules of the chain share.

The limits on work are counted in *cases*, so that they are the same on every machine. One case is
the work that NumPy spends on one entry of a table. Other work is converted at fixed rates.
"""

from abc import ABC, abstractmethod
from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from edo_lib.core.fast_paths import Setup
from edo_lib.core.multisets import Rows, pairwise_sums
from edo_lib.core.states import Configuration
from edo_lib.errors import SAMPLE_INSTEAD, TooLargeError
from edo_lib.exact.chain.sparse import SparseMatrix
from edo_lib.exact.distributions.counts import Floats
from edo_lib.exact.measures import dense_ranks, measure_all
from edo_lib.paper.diversity import Individual, Population, Vertex

# A multiset of individuals, as their sorted numbers in an `IndividualIndex`. `Rows` holds many.
Row = tuple[int, ...]

# The number of the absorbing state. The other states are numbered from 0.
AT_TARGET = -1

# The work that is charged for each state, each transition, and each call of a Python operator.
CASES_PER_STATE = 10_000
CASES_PER_TRANSITION = 20
CASES_PER_CALL = 400

MAX_TOTAL_CASES = 1_000_000_000
MAX_CASES_PER_STEP = 5_000_000
MAX_CALLS_PER_STEP = 500_000
MAX_STATES = MAX_TOTAL_CASES // CASES_PER_STATE
MAX_CHAIN_MU = 100
MAX_INDIVIDUALS = 5_000


@dataclass(frozen=True)
class Chain:
    """An absorbing Markov chain. The arrays are indexed by the states that are not at the target.

    Attributes
    ----------
    transitions
        The probability of a step from the row's state to the column's. The diagonal is left empty.
    staying
        The probability of staying in the state. It is often too close to 1 to be stored accurately,
        so 1 − staying must never stand in for the probability of leaving.
    to_target
        The probability of reaching the target in one step.
    start
        The probability of starting in each state.
    start_at_target
        The probability that the start has already reached the target.
    """

    transitions: SparseMatrix
    staying: Floats
    to_target: Floats
    start: Floats
    start_at_target: float

    @cached_property
    def can_succeed(self) -> NDArray[np.bool_]:
        """A mask of the states from which the target can be reached."""
        found = self.to_target > 0
        if found.any() and not found.all():
            for states in self.transitions.strong_components:
                successors = (self.transitions.row(state)[0] for state in states)
                found[states] = found[states].any() or any(found[each].any() for each in successors)
        return found

    @cached_property
    def rank_from_start(self) -> NDArray[np.int64]:
        """The place of each state in a breadth-first search from the start."""
        order = self.transitions.reachable_from(self.start > 0)
        ranks = np.zeros(len(self.start), dtype=np.int64)
        ranks[order] = np.arange(len(order))
        return ranks


class Successors(NamedTuple):
    """The states that one step can lead to, and the work that it took to find them."""

    states: NDArray[np.int64]  # may include AT_TARGET, and may list a state more than once
    probabilities: Floats
    cases: int


class Steps(ABC):
    """One way of numbering the states of a chain, and of computing the step from each.

    Attributes
    ----------
    states
        The states that have been met so far. A state's number is its index in this list.
    """

    states: list[Any]

    @abstractmethod
    def number(self, configuration: Configuration) -> int:
        """Return the state's number or `AT_TARGET`. A new state is added to `states`."""

    @abstractmethod
    def configuration(self, number: int) -> Configuration:
        """Return a population, with the algorithm's own state, that has this number."""

    @abstractmethod
    def step(self, number: int) -> Successors:
        """Return the states that one iteration can lead to. New ones are added to `states`."""


class NextPopulations(NamedTuple):
    """The populations that a selection can return, and the work that it took to find them."""

    rows: Rows  # each row is sorted, and may be listed more than once
    probabilities: Floats
    cases: int


class OffspringDistribution(NamedTuple):
    """The distribution of one offspring of a population.

    Attributes
    ----------
    support
        The numbers of the feasible individuals that the offspring can be, in ascending order.
    probabilities
        The probability of each of these.
    infeasible_probability
        The probability that the offspring is infeasible.
    new_isolated_masks
        For each of these individuals, a bit mask of its isolated vertices that no parent has. All
        masks are 0 unless the chain uses `offspring.IsolatedVertices`.
    unused_isolated_count
        The number of isolated vertices that no parent has, or 0 if the masks are not in use.
    """

    support: Rows
    probabilities: Floats
    infeasible_probability: float
    new_isolated_masks: tuple[int, ...]
    unused_isolated_count: int


class IndividualIndex:
    """Numbers the feasible individuals as the chain meets them, and computes diversities."""

    def __init__(self, setup: Setup) -> None:
        self._problem = setup.problem
        self._uses_total_hamming = setup.uses_total_hamming
        self.individuals: list[Individual] = []
        self._numbers: dict[Individual, int] = {}
        # For the total Hamming distance: the individuals as bit masks, and their distances.
        self._bit_of_vertex: dict[Vertex, int] = {}
        self._masks: list[int] = []
        self._distances = np.zeros((0, 0), dtype=np.int32)
        # For any other measure: the values computed so far.
        self._diversity_of_row: dict[Row, float] = {}

    def number(self, x: Individual) -> int:
        """Return the individual's number, assigning the next free one if it is new."""
        if x not in self._numbers:
            require_few_individuals(len(self.individuals) + 1)
            self._numbers[x] = len(self.individuals)
            self.individuals.append(x)
        return self._numbers[x]

    def population(self, row: Row) -> Population:
        return tuple(self.individuals[i] for i in row)

    def diversities(self, rows: Rows) -> list[float]:
        if self._uses_total_hamming:
            return list(self.scores(rows).tolist())
        keys = list(map(tuple, np.sort(rows, axis=1).tolist()))
        new_keys = [key for key in dict.fromkeys(keys) if key not in self._diversity_of_row]
        values = measure_all(self._problem, list(map(self.population, new_keys)))
        self._diversity_of_row.update(zip(new_keys, values, strict=True))
        return [self._diversity_of_row[key] for key in keys]

    def scores(self, rows: Rows) -> NDArray[np.int64]:
        """Return non-negative integers that compare with each other as the rows' diversities do."""
        if not self._uses_total_hamming:
            return dense_ranks(self.diversities(rows))
        return pairwise_sums(rows, self._distance_matrix())

    def _distance_matrix(self) -> NDArray[np.int32]:
        """Return the pairwise Hamming distances, after adding those of any new individuals."""
        count = len(self.individuals)
        capacity = len(self._distances)
        if count > capacity:
            new_capacity = min(2 * count, MAX_INDIVIDUALS)
            self._distances = np.pad(self._distances, (0, new_capacity - capacity))
        for i in range(len(self._masks), count):
            mask = 0
            for v in self.individuals[i]:
                mask |= 1 << self._bit_of_vertex.setdefault(v, len(self._bit_of_vertex))
            to_earlier = [(mask ^ other).bit_count() for other in self._masks]
            self._distances[i, :i] = self._distances[:i, i] = to_earlier
            self._masks.append(mask)
        return self._distances[:count, :count]


class TooManyStatesError(TooLargeError):
    """The chain has too many states, as opposed to too much work for one of them."""


def too_many_states_error(cause: str) -> TooManyStatesError:
    return TooManyStatesError(cause, SAMPLE_INSTEAD)


def too_large_error(cause: str) -> TooLargeError:
    """Return the error for a chain that exceeds a limit, with the usual remedy."""
    return TooLargeError(cause, SAMPLE_INSTEAD)


def require_small_mu(mu: int) -> None:
    if mu > MAX_CHAIN_MU:
        raise too_large_error(f"The chain takes μ up to {MAX_CHAIN_MU}, not {mu:,}.")


def require_few_states(count: int) -> None:
    if count > MAX_STATES:
        raise too_many_states_error(
            f"More than the limit of {MAX_STATES:,} populations are reachable."
        )


def require_few_individuals(count: int) -> None:
    if count > MAX_INDIVIDUALS:
        raise too_large_error(
            f"The chain would range over at least {count:,} feasible sets, past the limit of "
            f"{MAX_INDIVIDUALS:,}."
        )
