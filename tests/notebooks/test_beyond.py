"""What chapters 9 to 11 define, against the values of a separate brute-force program."""

import ast
from math import log
from pathlib import Path
from types import SimpleNamespace

import nbformat
import pytest

import edo_lib as edo

NOTEBOOKS = Path(__file__).parents[2] / "notebooks"


def definitions(name):
    """A notebook's default parameters, imports and functions, without its experiments."""
    namespace = {}
    for cell in nbformat.read(NOTEBOOKS / f"{name}.ipynb", as_version=4).cells:
        if cell.cell_type == "code":
            tree = ast.parse(cell.source)
            if "parameters" not in cell.metadata.get("tags", []):
                kinds = ast.Import, ast.ImportFrom, ast.FunctionDef
                tree.body = [node for node in tree.body if isinstance(node, kinds)]
            exec(compile(tree, name, "exec"), namespace)
    return SimpleNamespace(**namespace)


@pytest.fixture(scope="module")
def greedy():
    return definitions("09_greedy")


@pytest.fixture(scope="module")
def depth():
    return definitions("10_depth")


@pytest.fixture(scope="module")
def cost():
    return definitions("11_cost")


@pytest.mark.parametrize(
    ("mu", "values"),
    [
        (2, (47, 32, 28, 30)),
        (3, (89, 70, 112, 114)),
        (4, (143, 120, 274, 276)),
        (5, (209, 182, 538, 540)),
    ],
)
@pytest.mark.slow
def test_the_greedy_trap(greedy, mu, values):
    problem, ts, bs = greedy.greedy_trap(mu)
    assert (len(problem.graph), problem.k, edo.total_hamming(ts), edo.total_hamming(bs)) == values
    assert edo.optimum(problem, mu) == values[-1]
    for measure in greedy.smallest_distance, greedy.nearest_distances, greedy.entropy:
        assert edo.escape_radius(edo.ListedProblem(ts + bs, diversity=measure), ts) == mu


@pytest.mark.parametrize(("mu", "iterations"), [(2, 8), (3, 36)])
def test_only_greedy_removal_stays_in_the_greedy_trap(greedy, mu, iterations):
    graph_problem, ts, bs = greedy.greedy_trap(mu)
    problem = edo.ListedProblem(graph_problem.covers())

    def runtime(selection):
        ea = edo.MuPlusLambda(mu, mutation=greedy.one_of(ts + bs), selection=selection)
        return edo.exact_runtime(ea, problem, ts)

    assert runtime(edo.greedy_removal).success_probability == 0
    assert runtime(edo.best_subset).expected_iterations == pytest.approx(iterations)
    assert runtime(greedy.guarded).expected_iterations == pytest.approx(iterations)


@pytest.mark.parametrize(
    ("name", "optima"),
    [
        ("smallest_distance", [8, 4, 4]),
        ("nearest_distances", [16, 12, 16]),
        ("entropy", [3, 2.918296, 3]),
    ],
)
def test_the_measures_on_the_papers_graph(greedy, name, optima):
    problem = edo.CoverProblem(edo.paper_graph(), 4, diversity=getattr(greedy, name))
    assert [edo.optimum(problem, mu) for mu in (2, 3, 4)] == pytest.approx(optima)


@pytest.mark.parametrize(
    ("mu", "t", "values"),
    [
        (2, 2, (12, 6, 8, 12)),
        (2, 20, (156, 78, 80, 156)),
        (3, 2, (24, 15, 36, 48)),
        (3, 10, (144, 87, 180, 288)),
        (4, 5, (112, 76, 240, 336)),
    ],
)
def test_the_deep_grid(depth, mu, t, values):
    problem, rows = depth.deep_grid(mu, t)
    best = edo.optimum(problem, mu)
    assert (len(problem.graph), problem.k, edo.total_hamming(rows), best) == values
    assert len(problem.covers()) == 3 * mu
    assert set(rows) in map(set, edo.local_optima(problem, mu))


@pytest.mark.parametrize("mu", [2, 3])
def test_one_offspring_reaches_the_bound_in_a_small_share_of_the_time(depth, mu):
    k, n = 4, 8 * mu
    problem, _ = edo.paper_trap(isolated=n - 8)
    bound = (1 + mu * log(k * mu**3)) * 2**k / (1 - k * (mu + 1) / n) ** k
    times = [depth.climb(problem, [cover] * mu)[0] for cover in edo.paper_trap()[0].covers()]
    assert 0 < min(times) <= max(times) <= 0.06 * bound


def test_the_random_graphs(depth):
    problems = [depth.random_problem(10, seed) for seed in range(150)]
    assert sum(bool(edo.local_optima(problem, 2)) for problem in problems) == 2
    assert sum(bool(edo.dead_ends(problem, 2)) for problem in problems) == 6


def test_the_formula_for_the_grid(cost):
    values = {
        3: 536_870_912,
        6: 53_923_675.009,
        100: 127_441.010,
        1_000: 4_128.432279,
        1_949: 3_162.254182,
        10_000: 10_001.713728,
    }
    assert {lam: cost.by_formula(lam, k=10) for lam in values} == pytest.approx(values, rel=1e-8)
    assert min(range(3, 10_001), key=lambda lam: cost.by_formula(lam, k=10)) == 1_949


def test_metropolis_on_the_papers_trap(cost):
    values = {0.5: 717.613574, 1: 272.872801, 2: 241.803566, 4: 247.073960}
    found = {t: cost.evaluations(cost.metropolis(t), *edo.paper_trap()) for t in values}
    assert found == pytest.approx(values, rel=1e-8)
