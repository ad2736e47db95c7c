"""The Markov chain over the populations that an EA can reach."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from edo_lib.analysis.broods import ranks
from edo_lib.analysis.offspring import USE_SIMULATION
from edo_lib.analysis.transitions import Transitions
from edo_lib.errors import InputError, format_count
from edo_lib.paper.algorithms import Algorithm
from edo_lib.paper.diversity import Population
from edo_lib.paper.multisets import count_multisets
from edo_lib.paper.problem import CoverProblem

MAX_STATES = 5_000
MAX_CASES = 500_000_000
_MAX_RANK = 2**62


@dataclass(frozen=True)
class Chain:
    """The states that are short of the target. The starts come first, in their own order."""

    moves: NDArray[np.float64]  # [from, to], with a zero diagonal: staying put is left implicit
    success: NDArray[np.float64]  # the probability of reaching the target in one iteration


def build_chain(
    algorithm: Algorithm, problem: CoverProblem, starts: Sequence[Population], target: float
) -> Chain:
    """Explore everything reachable from `starts`, which must be distinct and short of `target`."""
    mu = len(starts[0])
    transitions = Transitions(algorithm, problem, mu)
    kinds = len(transitions.laws.covers)
    populations = count_multisets(kinds, mu)
    if populations > _MAX_RANK:
        raise InputError(
            f"The chain ranges over {format_count(populations)} populations, past the limit of "
            f"{format_count(_MAX_RANK)} that it can number. {USE_SIMULATION}"
        )
    states = [tuple(sorted(transitions.laws.number[x] for x in start)) for start in starts]
    number = {rank: i for i, rank in enumerate(ranks(np.array(states), kinds).tolist())}
    success, outgoing = [], []
    for state in states:  # grows as new populations turn up
        moves = transitions.moves(state)
        done = moves.diversity >= target
        success.append(moves.probability[done].sum())
        rows = moves.rows[~done]
        reached, first, which = np.unique(
            ranks(rows, kinds), return_index=True, return_inverse=True
        )
        for rank, place in zip(reached.tolist(), first.tolist(), strict=True):
            if rank not in number:
                number[rank] = len(states)
                states.append(tuple(rows[place].tolist()))
                _require_small(len(states), populations, moves.cases)
        targets = np.array([number[rank] for rank in reached.tolist()], dtype=np.int32)
        outgoing.append((targets, np.bincount(which, moves.probability[~done])))
    matrix = np.zeros((len(states), len(states)))
    for row, (targets, probabilities) in zip(matrix, outgoing, strict=True):
        row[targets] = probabilities
    np.fill_diagonal(matrix, 0)
    return Chain(matrix, np.array(success))


def _require_small(states: int, populations: int, cases_each: int) -> None:
    limit = min(MAX_STATES, MAX_CASES // max(cases_each, 1))
    if states > limit:
        raise InputError(
            f"The chain has up to {format_count(populations)} populations with {cases_each:,} "
            f"cases each, and more than the limit of {limit:,} are reachable. {USE_SIMULATION}"
        )
