"""The exact distribution of jump-and-repair's offspring."""

from collections import Counter, defaultdict
from collections.abc import Iterable
from fractions import Fraction
from itertools import combinations
from math import comb

from edo_lib.errors import InputError, format_count
from edo_lib.paper.diversity import Individual, Vertex
from edo_lib.paper.problem import CoverProblem, require_cover_problem

MAX_OUTCOMES = 300_000
Law = dict[Individual, Fraction]


def _require_few(outcomes: int) -> None:
    if outcomes > MAX_OUTCOMES:
        raise InputError(
            f"Listing this parent's offspring takes at least {format_count(outcomes)} sets, past "
            f"the limit of {MAX_OUTCOMES:,}. Sample them with jump_and_repair or sample_runtimes."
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
        _require_few(len(ways))
    return {y: Fraction(count, 2 ** len(parent)) for y, count in ways.items()}


def after_padding(problem: CoverProblem, repaired: Law) -> Law:
    """Spread each cover's probability evenly over its supersets of k vertices."""
    n, k = len(problem.positions), problem.k
    _require_few(sum(comb(n - len(y), max(k - len(y), 0)) for y in repaired))
    law: defaultdict[Individual, Fraction] = defaultdict(Fraction)
    for y, probability in repaired.items():
        missing = max(k - len(y), 0)
        outside = [v for v in problem.positions if v not in y] if missing else []
        share = probability / comb(len(outside), missing)
        for padding in combinations(outside, missing):
            law[y.union(padding)] += share
    return dict(law)


def mutation_law(problem: CoverProblem, parent: Iterable[Vertex]) -> Law:
    """Every offspring of jump-and-repair with its exact probability, infeasible ones included.

    >>> from edo_lib import paper_trap
    >>> problem, (parent, _) = paper_trap()
    >>> mutation_law(problem, parent)[frozenset({5, 6, 7, 8})]
    Fraction(1, 16)
    """
    problem = require_cover_problem(problem, "mutation_law")
    cover = problem.as_individual(parent)
    problem.require_feasible((cover,), "Jump-and-repair")
    return after_padding(problem, repair_law(problem, cover))
