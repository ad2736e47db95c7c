from collections import Counter
from fractions import Fraction
from random import Random

import networkx as nx
import pytest
from scipy import stats

import edo_lib as edo
from edo_lib.exact.mutation_law import repair_law
from edo_lib.paper.instances import V1, V2, V3, V4
from tests import brute_force

PROBLEM, _ = edo.paper_trap()


def test_the_law_from_v1():
    law = edo.mutation_law(PROBLEM, V1)
    assert sum(p for y, p in law.items() if len(y) > 4) == Fraction(5, 8)
    assert {y: p for y, p in law.items() if len(y) <= 4} == {
        **dict.fromkeys([V1, V2, V4], Fraction(1, 16)),
        **dict.fromkeys(map(frozenset, [{1, 2, 4, 7}, {1, 2, 4, 8}]), Fraction(3, 40)),
        **dict.fromkeys(map(frozenset, [V3, {1, 2, 4, 5}, {1, 2, 4, 6}]), Fraction(1, 80)),
    }


def test_a_smaller_parent_tosses_fewer_coins():
    assert repair_law(PROBLEM, frozenset({1, 2, 4}))[V4] == Fraction(1, 8)


@pytest.mark.parametrize("seed", range(80))
def test_the_law_matches_brute_force(seed):
    problem = brute_force.random_problem(seed)
    parent = Random(seed).choice(problem.covers())
    assert edo.mutation_law(problem, parent) == brute_force.jump_and_repair_law(problem, parent)


@pytest.mark.parametrize(
    ("mutation", "law_of"),
    [
        (edo.jump_and_repair, brute_force.jump_and_repair_law),
        (edo.standard_bit_mutation, brute_force.bit_flip_law),
    ],
)
def test_draws_follow_the_law(mutation, law_of):
    problem, parent, rng = edo.CoverProblem(nx.path_graph(4), 3), frozenset({1, 2}), Random(1)
    law, draws = law_of(problem, parent), 10_000
    counts = Counter(mutation(problem, parent, rng) for _ in range(draws))
    assert set(counts) == set(law)
    expected = [float(p * draws) for p in law.values()]
    assert stats.chisquare([counts[y] for y in law], expected).pvalue > 1e-4


def test_the_law_refuses_an_infeasible_parent_and_too_many_outcomes():
    with pytest.raises(edo.InputError, match="misses the edge between 4 and 7"):
        edo.mutation_law(PROBLEM, {1, 2})
    with pytest.raises(edo.InputError, match="past the limit of 300,000"):
        edo.mutation_law(edo.CoverProblem(nx.empty_graph(60), 10), set())
