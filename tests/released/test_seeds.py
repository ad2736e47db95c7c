"""What a seed gives is part of a release. Each JSON file holds what that release gave."""

import json
import math
from pathlib import Path

import networkx as nx
import pytest

import edo_lib as edo
from tests import variations
from tests.released import own_iterations, own_operators

HERE = Path(__file__).parent
FLIP = edo.standard_bit_mutation
FAMILIES = edo.CoverProblem(nx.florentine_families_graph(), 9)
ALGORITHMS = {
    "one": edo.MuPlusOne,
    "nine": lambda **options: edo.MuPlusLambda(9, **options),
    "power law": lambda **options: edo.MuPlusLambda(edo.PowerLaw(1.5, 6), **options),
    "all or nothing": edo.OneMuPlusOneMu,
}
INSTANCES = {
    "padded trap": (*edo.paper_trap(4, isolated=9), {}),
    "families": (FAMILIES, FAMILIES.covers()[:1] * 3, {}),
    "onemax": (edo.Problem(range(9), fitness=len, threshold=6), [range(9)] * 3, {"mutation": FLIP}),
}


def outcome(algorithm, instance):
    problem, start, options = INSTANCES[instance]
    arguments = ALGORITHMS[algorithm](**options), problem, start
    settings = {"seed": 5, "max_evaluations": 500}
    run = edo.run(*arguments, target=math.inf, **settings)
    sample = edo.sample_runtimes(*arguments, runs=3, target=run.diversity, **settings)
    return [[sorted(x) for x in run.population], run.iterations, sample.evaluations.tolist()]


@pytest.mark.parametrize("instance", INSTANCES)
@pytest.mark.parametrize("algorithm", ALGORITHMS)
def test_runs_and_samples(algorithm, instance):
    assert outcome(algorithm, instance) == stored("f2fe43d")[f"{algorithm}, {instance}"]


def stored(release):
    return json.loads((HERE / f"seeded_{release}.json").read_text("utf-8"))


def listed(population):
    return [sorted(x) for x in population]


def ran(algorithm, problem, start, budget):
    run = edo.run(algorithm, problem, start, seed=3, max_evaluations=budget, target=math.inf)
    history = [[step.iteration, step.evaluations, round(step.diversity, 9)] for step in run.history]
    return [listed(run.population), run.iterations, history]


def sampled(algorithm, problem, start, **settings):
    sample = edo.sample_runtimes(algorithm, problem, start, runs=6, seed=3, **settings)
    return sample.to_numpy().tolist()


def swept(algorithms):
    settings = {"k": 4, "mu": [2, 4], "runs": 3, "seed": 3, "max_evaluations": 2000}
    table = edo.sweep(
        ["paper", "bipartite"], algorithms=algorithms, workers=1, progress=False, **settings
    )
    return table[["iterations", "diversity", "cell_seed"]].to_numpy().tolist()


def heavy_tailed():
    start = [edo.smallest_cover(KARATE.graph).cover] * 4
    run = edo.heavy_tailed_run(KARATE, start, seed=3, max_evaluations=3000)
    return [listed(run.population), run.feasible_offspring, list(map(list, run.history))]


def most_diverse(problem, mu):
    best = edo.most_diverse(problem, mu, seconds=None, seed=3, max_evaluations=30_000)
    return [listed(best.population), best.diversity, best.upper_bound]


def in_the_sets_order(problem, parent, rng):
    """Shows whether the library still builds its sets in the same way."""
    child = edo.jump_and_repair(problem, parent, rng)
    return child - {rng.choice(list(child))} if len(child) > problem.k else child


KARATE = edo.CoverProblem(nx.karate_club_graph(), 16)
CYCLE = edo.CoverProblem(nx.cycle_graph(40), 22)
PADDED = edo.paper_trap(4, isolated=60)
ONEMAX = edo.Problem(range(7), fitness=len, threshold=4)
ENTROPY = edo.Problem(range(7), fitness=len, threshold=4, diversity=variations.entropy)
UNFIT = [set(), {0}, {1}, {0, 1}]
GREEDY = {"selection": edo.greedy_removal}
# Each way of selecting uses the generator in its own way, so each has a case.
CASES = {
    "one, infeasible start": (ran, edo.MuPlusOne(mutation=FLIP), ONEMAX, UNFIT, 300),
    "one, entropy": (ran, edo.MuPlusOne(mutation=FLIP), ENTROPY, UNFIT, 300),
    "one, fifty parents": (ran, edo.MuPlusOne(), *edo.paper_trap(50, isolated=9), 100),
    "few subsets": (ran, edo.MuPlusLambda(2, mutation=FLIP), ONEMAX, UNFIT, 300),
    "many subsets": (ran, edo.MuPlusLambda(7, mutation=FLIP), ONEMAX, UNFIT, 300),
    "many subsets, few dropped": (ran, edo.MuPlusLambda(3, mutation=FLIP), ONEMAX, UNFIT * 2, 300),
    "many subsets, entropy": (ran, edo.MuPlusLambda(5, mutation=FLIP), ENTROPY, UNFIT, 100),
    "distinct individuals": (ran, edo.MuPlusLambda(90), *edo.paper_trap(4), 450),
    "distinct, entropy": (ran, edo.MuPlusLambda(200, mutation=FLIP), ENTROPY, UNFIT[:3], 400),
    "greedy": (ran, edo.MuPlusLambda(4, **GREEDY), *PADDED, 300),
    "greedy, entropy": (ran, edo.MuPlusLambda(4, mutation=FLIP, **GREEDY), ENTROPY, UNFIT, 200),
    "a set's order": (ran, edo.MuPlusLambda(2, mutation=in_the_sets_order), *PADDED, 600),
    "crossover": (ran, own_operators.crossing(), *PADDED, 300),
    "metropolis": (ran, variations.metropolis(2), *edo.paper_trap(), 300),
    "compiled": (sampled, edo.MuPlusLambda(4), *PADDED),
    "compiled, all or nothing": (sampled, edo.OneMuPlusOneMu(), *PADDED),
    "large brood": (sampled, edo.MuPlusLambda(1500), *edo.grid_trap(3)),
    "large brood, padded": (sampled, edo.MuPlusLambda(100), *PADDED),
    "large power law": (sampled, edo.MuPlusLambda(edo.PowerLaw(1.5, 300)), *edo.paper_trap(4)),
    "sampled, greedy": (sampled, edo.MuPlusLambda(3, **GREEDY), *edo.paper_trap()),
    "sweep": (swept, ["mu+1", "mu+mu", "mu+100", "1mu+1mu", "powerlaw:2:6"]),
    "sweep, own operators": (swept, {"mine": own_operators.crossing()}),
    "heavy-tailed": (heavy_tailed,),
    "most diverse, karate": (most_diverse, KARATE, 4),
    "most diverse, cycle": (most_diverse, CYCLE, 5),
}


@pytest.mark.parametrize("name", CASES)
def test_every_tool_and_every_way_of_selecting(name):
    function, *arguments = CASES[name]
    assert function(*arguments) == stored("208f8d1")[name]


def anywhere(rng):
    return [{v for v in ONEMAX.positions if rng.random() < 0.5} for _ in range(2)]


def sampled_with_state():
    return sampled(own_iterations.annealing(0.999), *edo.paper_trap(), max_evaluations=500)


def swept_with_state():
    return swept({"annealing": own_iterations.annealing(0.99995)})


WHOLE = edo.Iteration(own_iterations.own_parent)
LATER_CASES = {
    "iteration": (ran, WHOLE, *PADDED, 300),
    "sampled, iteration": (sampled, WHOLE, *edo.paper_trap()),
    "sampled, random start": (sampled, edo.MuPlusOne(mutation=FLIP), ONEMAX, anywhere),
    "sampled, kept state": (sampled_with_state,),
    "sweep, iteration": (swept, {"whole": WHOLE}),
    "sweep, kept state": (swept_with_state,),
}


@pytest.mark.filterwarnings("ignore:.*did not repeat")
@pytest.mark.parametrize("name", LATER_CASES)
def test_iterations_random_starts_and_kept_state(name):
    function, *arguments = LATER_CASES[name]
    assert function(*arguments) == stored("bbe6fb6")[name]
