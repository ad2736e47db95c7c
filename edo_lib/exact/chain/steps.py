"""Where each population goes in one iteration: by the definitions alone, or by shortcuts.

Both ways number the populations that are short of the goal as they meet them, from 0 for the start.
"""

from collections import defaultdict
from fractions import Fraction
from functools import cache, partial
from itertools import product
from math import prod
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from edo_lib.errors import format_count, function_name
from edo_lib.exact.chain.broods import Floats, OffspringLaw
from edo_lib.exact.chain.isolated import MAX_SPARES, Isolated
from edo_lib.exact.chain.limits import (
    CASES_A_CALL,
    FLOOR,
    MAX_CALLS_A_STEP,
    MAX_CASES,
    MAX_CHAIN_MU,
    MAX_STATES,
    too_large,
)
from edo_lib.exact.chain.offspring import Breeding, mixture
from edo_lib.exact.chain.space import Space
from edo_lib.exact.chain.transitions import Row, Transitions
from edo_lib.exact.laws.walk import Walker
from edo_lib.fronts.algorithms import PlusAlgorithm
from edo_lib.fronts.problems import order_key
from edo_lib.fronts.shortcuts import Shortcuts
from edo_lib.paper.diversity import Individual, Population, at_least
from edo_lib.paper.problem import meets
from edo_lib.search.multisets import Rows, count_multisets, ranks

DONE = -1
_MAX_RANK = 2**62


class Successors(NamedTuple):
    states: NDArray[np.int64]  # or DONE; one may appear more than once
    probability: Floats
    cases: int


class PlainSteps:
    """Calls `select` on every ordered brood. A state is an ordered population, feasible or not."""

    def __init__(self, known: Shortcuts, start: Population, goal: float, shortcuts: bool) -> None:
        algorithm = self._algorithm = known.algorithm
        self._problem = known.problem
        self._goal = goal
        self.breeding = Breeding(known) if shortcuts and known.plain_breeding else None
        selection = f"{type(algorithm).__name__}.select"
        if known.plain_select and isinstance(algorithm, PlusAlgorithm):
            selection = f"the selection {function_name(algorithm.selection)}"
        self._select = Walker[Population](selection)
        self._breed = Walker[Individual](f"{type(algorithm).__name__}.breed")
        self._sizes = algorithm.brood_sizes(len(start))
        self.states, self._numbers = [start], {start: 0}

    def population(self, state: int) -> Population:
        return self.states[state]

    def _number(self, population: Population) -> int:
        if population not in self._numbers:
            done = meets(self._problem, population, self._problem.diversity(population), self._goal)
            self._numbers[population] = DONE if done else len(self.states)
            if not done:
                self.states.append(population)
        return self._numbers[population]

    def _offspring(self, parents: Population) -> dict[Individual, Fraction]:
        if self.breeding:
            to_mutate = self.breeding.to_mutate(parents)
            return mixture((p, self.breeding.mutated(x)) for x, p in to_mutate.items())
        breed = partial(self._algorithm.breed, self._problem, parents)
        return self._breed.law(lambda rng: frozenset(breed(rng)))

    def step(self, state: int) -> Successors:
        parents = self.states[state]
        before = self._select.paths + self._breed.paths
        law = {y: float(p) for y, p in self._offspring(parents).items()}
        broods = sum(len(law) ** min(lam, 100) for lam in self._sizes)
        if broods > MAX_CALLS_A_STEP:
            raise too_large(
                f"With a selection of your own, one step of the chain tries every ordered brood: "
                f"at least {format_count(broods)} ({max(self._sizes):,} offspring among "
                f"{len(law):,} sets), past the limit of {MAX_CALLS_A_STEP:,}."
            )
        outcomes: defaultdict[int, float] = defaultdict(float)
        for lam, weight in self._sizes.items():
            for brood in product(law, repeat=lam):
                chance = weight * prod(law[y] for y in brood)
                for population, p in self._survivors(parents, brood).items():
                    outcomes[self._number(population)] += chance * float(p)
                paths = self._select.paths + self._breed.paths - before
                if paths > 4 * MAX_CALLS_A_STEP:
                    raise too_large(f"One step of the chain takes over {paths:,} calls of select.")
        return Successors(
            np.array(list(outcomes)), np.array(list(outcomes.values())), CASES_A_CALL * paths
        )

    def _survivors(self, parents: Population, brood: Population) -> dict[Population, Fraction]:
        select = partial(self._algorithm.select, self._problem, parents, brood)
        return self._select.law(lambda rng: tuple(map(frozenset, select(rng))))


class QuickSteps:
    """For the library's own selections and `breed`. A state is a multiset of feasible sets."""

    def __init__(self, known: Shortcuts, start: Population, goal: float, relabel: bool) -> None:
        if known.mu > MAX_CHAIN_MU:
            raise too_large(f"The chain takes μ up to {MAX_CHAIN_MU}, not {known.mu:,}.")
        self._isolated = _interchangeable(known) if relabel else None
        self._goal = goal
        self._space = Space(known)
        self._key = order_key(known.problem)
        self.breeding = Breeding(known, self._isolated)
        self._transitions = Transitions(known, self._space, goal)
        self._of_parent = cache(self._numbered_law)
        self._bits = list[int]()
        self.states = [self._row(start)]
        self._numbers = {self.states[0]: 0}
        self._by_rank = dict[int, int]()

    def population(self, state: int) -> Population:
        return self._space.population(self.states[state])

    def _row(self, population: Population) -> Row:
        members = self._isolated.relabelled(population) if self._isolated else population
        return tuple(sorted(map(self._space.number, members)))

    def _numbered_law(self, x: Individual) -> tuple[list[int], Floats, float]:
        law, infeasible = self.breeding.feasible(x)
        # Sorted, so that no sum's last digit depends on the order of a set.
        offspring = sorted(law, key=self._key)
        numbers = [self._space.number(y) for y in offspring]
        chances = np.maximum([float(law[y]) for y in offspring], FLOOR)
        return numbers, chances, max(float(infeasible), FLOOR) if infeasible else 0

    def _offspring(self, state: int) -> OffspringLaw:
        parents = self.breeding.to_mutate(self.population(state))
        laws = [(float(p), self._of_parent(x)) for x, p in parents.items()]
        feasible, infeasible = np.zeros(len(self._space.individuals)), 0.0
        for weight, (numbers, chances, rest) in laws:
            feasible[numbers] += weight * chances
            infeasible += weight * rest
        support = np.flatnonzero(feasible).astype(np.int32)
        fresh, unused = np.zeros(len(support), dtype=np.int64), 0
        isolated = self._isolated
        if isolated:
            self._bits += map(isolated.bits, self._space.individuals[len(self._bits) :])
            used = max(self._bits[i] for i in self.states[state]).bit_length()
            fresh = np.array(self._bits)[support] >> used
            unused = isolated.count - used
            needed = fresh >> isolated.per_brood == 0
            support, fresh = support[needed], fresh[needed]
        return OffspringLaw(support, feasible[support], infeasible, tuple(fresh.tolist()), unused)

    def step(self, state: int) -> Successors:
        rows, probability, cases = self._transitions.moves(
            self.states[state], self._offspring(state)
        )
        if self.breeding.paths > MAX_CASES // CASES_A_CALL:
            raise too_large(
                f"Deriving the operators' laws took {self.breeding.paths:,} calls for the first "
                f"{state + 1:,} of at least {len(self.states):,} populations."
            )
        return Successors(self._states_of(rows), probability, cases)

    def _states_of(self, rows: Rows) -> NDArray[np.int64]:
        kinds = len(self._space.individuals)
        populations = count_multisets(kinds, rows.shape[1])
        if populations > _MAX_RANK:
            raise too_large(
                f"The chain ranges over {format_count(populations)} populations, past the limit "
                f"of {format_count(_MAX_RANK)} that it can number."
            )
        keys = ranks(rows, kinds).tolist()
        new = [place for place, key in enumerate(keys) if key not in self._by_rank]
        diversities = self._space.diversities(rows[new]) if new else []
        for place, row, diversity in zip(new, rows[new].tolist(), diversities, strict=True):
            done = at_least(diversity, self._goal)
            self._by_rank[keys[place]] = DONE if done else self._number(tuple(row))
        return np.fromiter(map(self._by_rank.__getitem__, keys), dtype=np.int64, count=len(keys))

    def _number(self, row: Row) -> int:
        row = self._row(self._space.population(row)) if self._isolated else row
        if row not in self._numbers:
            if len(self.states) == MAX_STATES:
                raise too_large(f"More than the limit of {MAX_STATES:,} populations are reachable.")
            self._numbers[row] = len(self.states)
            self.states.append(row)
        return self._numbers[row]


Steps = PlainSteps | QuickSteps


def _interchangeable(known: Shortcuts) -> Isolated | None:
    """The isolated vertices, if there are several and nothing can tell one from another."""
    problem = known.blind_to_labels
    if problem is None or len(problem.positions) - len(problem.linked) < 2:
        return None
    isolated = Isolated(problem, known.mu, max(known.algorithm.brood_sizes(known.mu)))
    return isolated if len(isolated.spares) <= MAX_SPARES else None


def choose_steps(
    known: Shortcuts, start: Population, goal: float, *, shortcuts: bool, relabel: bool
) -> Steps:
    """The quick way where it provably is the same algorithm, and otherwise the plain one."""
    is_the_librarys = known.selection is not None and known.plain_breeding
    if shortcuts and is_the_librarys and all(map(known.problem.is_feasible, start)):
        return QuickSteps(known, start, goal, relabel)
    return PlainSteps(known, start, goal, shortcuts)
