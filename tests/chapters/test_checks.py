"""The book's checks pass in its build. Here each kind is shown something false, and must fail."""

import dataclasses

import networkx as nx
import pytest

import edo_lib as edo
from edo_lib.chapters import census, conclusion
from edo_lib.chapters.local_optimum import covers, replacements
from edo_lib.chapters.offspring import grid
from edo_lib.chapters.preliminaries import diversity, operator
from edo_lib.chapters.runtime import growing_n, scaling, theorem
from edo_lib.chapters.your_graph.checks import check_covers
from edo_lib.paper.instances import V1, V2, V3, V4
from edo_lib.presentation.outputs import Check, ClaimFailedError, claim
from edo_lib.solver.search import DiverseCovers

PROBLEM, TRAP = edo.paper_trap()


def test_a_failed_check_stops_the_notebook():
    failed = Check("exact", "All.", "A counterexample.", holds=False)
    with pytest.raises(ClaimFailedError, match=r"'lemma-9'.*A counterexample"):
        claim("lemma-9", failed, title="Lemma 9", statement="No.", source="book", proved_in=None)


@pytest.mark.parametrize("check", [covers.check_lemma_2, covers.check_lemma_3])
def test_lemmas_2_and_3_fail_on_another_graph(check):
    graph = edo.paper_graph()
    graph.remove_edges_from([(2, 5), (2, 6), (2, 7), (2, 8)])
    assert check(PROBLEM).holds
    assert not check(edo.CoverProblem(graph, 4)).holds


@pytest.mark.parametrize(
    ("module", "name", "wrong", "check"),
    [
        (diversity, "total_hamming", lambda p: len(set().union(*p)), "check_equation_1"),
        (diversity, "total_hamming", lambda p: len(set().union(*p)), "check_gain"),
        (operator, "repair_law", edo.mutation_law, "check_lemma_1"),
        (replacements, "paper_trap", lambda mu, m: (PROBLEM, (V1, V2, V3, V3)), "check_lemma_4"),
        (theorem, "success_bound", lambda k, mu, n: 2.0**-k, "check_theorem_1"),
        (
            conclusion,
            "complete_bipartite",
            lambda k, mu: edo.complete_bipartite(2, mu),
            "check_bipartite",
        ),
        (census, "paper_graph", lambda: nx.cycle_graph(8), "check_only_the_papers_graph"),
    ],
)
def test_a_wrong_ingredient_fails_its_check(monkeypatch, module, name, wrong, check):
    monkeypatch.setattr(module, name, wrong)
    assert not getattr(module, check)().holds


def test_draws_from_another_parent_fail_the_law():
    assert not operator.check_law_by_sampling(
        PROBLEM, V1, operator.draw_offspring(PROBLEM, V4, 4000, 1)
    ).holds


def test_a_shallower_valley_and_a_wrong_formula_fail():
    assert not grid.check_theorem({3: {0: 22, 1: 20, 2: 22, 3: 24}}, 0, 0).holds
    table = grid.runtime_table(3)
    assert not grid.check_corollary(table.assign(formula=table["formula"] + 1)).holds


def test_a_slower_simulator_fails_both_sampled_checks():
    sample = edo.sweep(
        scaling.instances([2], 8),
        algorithms=list(scaling.ALGORITHMS),
        runs=200,
        workers=1,
        progress=False,
    )
    assert scaling.Scaling([2], 8, sample).check_simulation(1).holds
    slower = sample.assign(iterations=sample["iterations"] * 3 // 2 + 1)
    assert not scaling.Scaling([2], 8, slower).check_simulation(1).holds
    setting, _ = growing_n.measure(4, 2, 2, 10_000, runs=400, seed=1)
    assert growing_n.check_domination([setting]).holds
    runs = setting.runs.assign(iterations=setting.runs["iterations"] * 4)
    assert not growing_n.check_domination([dataclasses.replace(setting, runs=runs)]).holds


@pytest.mark.parametrize(
    "answer",
    [DiverseCovers(TRAP, 8, 8), DiverseCovers(TRAP, 6, 5), DiverseCovers((V4, V3 - {1}), 7, 8)],
)
def test_a_wrong_answer_of_the_solver_fails(answer):
    assert not check_covers(PROBLEM, answer).holds


@pytest.mark.parametrize(
    ("n", "threshold", "mu"), [(4, 3, 2), (4, 1, 3), (3, 2, 4), (4, 2, 4), (3, 0, 5)]
)
def test_the_onemax_optimum_matches_a_search(n, threshold, mu):
    # Exchanging ones and zeros turns the threshold into a size limit on an edgeless graph.
    zeros = edo.CoverProblem(nx.empty_graph(n), n - threshold)
    assert diversity.onemax_optimum(n, threshold, mu) == edo.optimum(zeros, mu)
