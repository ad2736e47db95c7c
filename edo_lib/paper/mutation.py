"""Jump-and-repair (Algorithm 1) and standard bit mutation."""

from collections.abc import Collection, Sequence
from functools import singledispatch
from random import Random

from edo_lib.paper.diversity import Individual, Vertex
from edo_lib.paper.problem import DiversityProblem, VertexCoverProblem, as_set, as_vertices


def jump_and_repair(
    problem: VertexCoverProblem,
    parent: Individual,
    rng: Random,
) -> Individual:
    """Algorithm 1: jump, repair and pad. The cover may exceed k vertices."""
    x = as_vertices(problem, parent)
    dropped = frozenset(v for v in problem.in_order(x) if rng.random() < 0.5)
    repaired = (x - dropped).union(*(problem.neighbours[v] for v in dropped))
    y = set(repaired)
    while len(y) < problem.k:
        y.add(choice_outside(rng, problem.positions, y))
    return frozenset(y)


@singledispatch
def choice_outside(rng: Random, options: Sequence[Vertex], taken: Collection[Vertex]) -> Vertex:
    """One of the options that are not taken, uniformly. A kind of generator may bring its own."""
    while True:
        choice = rng.choice(options)
        if choice not in taken:
            return choice


def standard_bit_mutation(problem: DiversityProblem, parent: Individual, rng: Random) -> Individual:
    """Flip each of the n positions with probability 1/n.

    >>> from random import Random
    >>> from edo_lib import Problem, standard_bit_mutation
    >>> onemax = Problem(range(8), fitness=len, threshold=6)
    >>> sorted(standard_bit_mutation(onemax, frozenset({0, 1}), Random(3)))
    [0, 1, 5, 6]
    """
    n = len(problem.positions)
    return as_set(parent, n) ^ {v for v in problem.positions if rng.random() * n < 1}
