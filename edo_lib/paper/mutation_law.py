"""The exact distribution of a mutation's offspring, by hand for jump-and-repair."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence
from fractions import Fraction
from itertools import combinations
from math import comb

from edo_lib.chance.walk import named_law
from edo_lib.errors import InputError, TooLargeError, format_count, function_name
from edo_lib.paper.diversity import Individual, Vertex
from edo_lib.paper.mutation import Mutation, jump_and_repair
from edo_lib.paper.problem import (
    CoverProblem,
    Problem,
    has_plain_covers,
    require_cover_problem,
    require_problem,
)

MAX_OUTCOMES = 300_000
Law = dict[Individual, Fraction]


def require_few(outcomes: int) -> None:
    if outcomes > MAX_OUTCOMES:
        raise TooLargeError(
            f"Listing this parent's offspring takes at least {format_count(outcomes)} sets, past "
            f"the limit of {MAX_OUTCOMES:,}.",
            "Sample them with jump_and_repair or sample_runtimes.",
        )


def repair_law(problem: CoverProblem, parent: Individual, *, feasible_only: bool = False) -> Law:
    """The distribution of the cover after the repair and before the padding: Lemma 1's subject."""
    # Each vertex contributes itself or its neighbours. Sets only grow, so oversized ones can go.
    ways: Counter[Individual] = Counter({frozenset(): 1})
    for v in problem.in_order(parent):
        extended: Counter[Individual] = Counter()
        for partial, count in ways.items():
            for y in partial | {v}, partial.union(problem.neighbours[v]):
                if len(y) <= problem.k or not feasible_only:
                    extended[y] += count
        ways = extended
        require_few(len(ways))
    return {y: Fraction(count, 2 ** len(parent)) for y, count in ways.items()}


def after_padding(problem: CoverProblem, repaired: Law, listed: Sequence[Vertex]) -> Law:
    """Spread each cover's probability evenly over its supersets of k vertices.

    Only the supersets within the `listed` vertices are returned.
    """
    n, k = len(problem.positions), problem.k
    require_few(sum(comb(len(listed) - len(y), max(k - len(y), 0)) for y in repaired))
    law: defaultdict[Individual, Fraction] = defaultdict(Fraction)
    for y, probability in repaired.items():
        missing = max(k - len(y), 0)
        outside = [v for v in listed if v not in y] if missing else []
        share = probability / comb(n - len(y), missing)
        for padding in combinations(outside, missing):
            law[y.union(padding)] += share
    return dict(law)


def mutation_law(
    problem: Problem, parent: Iterable[Vertex], mutation: Mutation = jump_and_repair
) -> Law:
    """Every offspring of the mutation with its exact probability, infeasible ones included.

    >>> from edo_lib import paper_trap, standard_bit_mutation
    >>> problem, (parent, _) = paper_trap()
    >>> mutation_law(problem, parent)[frozenset({5, 6, 7, 8})]
    Fraction(1, 16)
    >>> mutation_law(problem, parent, mutation=standard_bit_mutation)[parent] == Fraction(7, 8) ** 8
    True
    """
    x = require_problem(problem).as_individual(parent)
    if not callable(mutation):
        raise InputError(
            f"mutation must be a function of (problem, parent, rng), not {mutation!r}."
        )
    if mutation is jump_and_repair:
        require_cover_problem(problem, "Jump-and-repair, the default mutation,")
        problem.require_feasible((x,), "Jump-and-repair")
        if has_plain_covers(problem):
            return after_padding(problem, repair_law(problem, x), problem.positions)
    name = f"the mutation {function_name(mutation)}"
    return named_law(lambda rng: problem.as_individual(mutation(problem, x, rng)), name)
