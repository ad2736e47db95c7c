"""Jump-and-repair (Algorithm 1) and standard bit mutation."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from random import Random
from typing import Any

from edo_lib.chance.script import Scripted
from edo_lib.paper.diversity import Individual, Vertex
from edo_lib.paper.problem import CoverProblem, Problem

# (problem, parent, rng) -> offspring, and (problem, parent, other parent, rng) -> offspring.
Mutation = Callable[[Any, Individual, Random], Iterable[Vertex]]
Crossover = Callable[[Any, Individual, Individual, Random], Iterable[Vertex]]


@dataclass(frozen=True)
class JumpAndRepairSteps:
    removed: Individual
    repaired: Individual
    offspring: Individual


def _draw_outside(problem: Problem, taken: set[Vertex], rng: Random) -> Any:
    """A uniformly drawn position that is not taken."""
    if isinstance(rng, Scripted):  # drawing again and again has this law, and an endless tree
        return rng.choice([v for v in problem.positions if v not in taken])
    while (v := rng.choice(problem.positions)) in taken:
        pass
    return v


def jump_and_repair_steps(
    problem: CoverProblem, parent: Individual, rng: Random
) -> JumpAndRepairSteps:
    removed = frozenset(v for v in problem.in_order(parent) if rng.random() < 0.5)
    repaired = frozenset(parent - removed).union(*(problem.neighbours[v] for v in removed))
    offspring = set(repaired)
    while len(offspring) < problem.k:
        offspring.add(_draw_outside(problem, offspring, rng))
    return JumpAndRepairSteps(removed, repaired, frozenset(offspring))


def jump_and_repair(problem: CoverProblem, parent: Individual, rng: Random) -> Individual:
    """Algorithm 1: drop each vertex with probability 1/2, add its neighbours, pad up to k.

    The offspring is always a cover, but may have more than k vertices.

    >>> from edo_lib import paper_trap
    >>> problem, (parent, _) = paper_trap()
    >>> len(jump_and_repair(problem, parent, Random(1))) >= problem.k
    True
    """
    return jump_and_repair_steps(problem, problem.as_individual(parent), rng).offspring


def standard_bit_mutation(problem: Problem, parent: Individual, rng: Random) -> Individual:
    """Flip each of the n positions with probability 1/n.

    >>> onemax = Problem(range(8), fitness=len, threshold=6)
    >>> sorted(standard_bit_mutation(onemax, frozenset({0, 1}), Random(3)))
    [0, 1, 5, 6]
    """
    n = len(problem.positions)
    return frozenset(parent) ^ {v for v in problem.positions if rng.random() * n < 1}
