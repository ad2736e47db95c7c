"""A user's own code. The stored sweeps hold a digest of this text, so it must not be edited."""

from itertools import combinations

import edo_lib as edo


def swap(problem, parent, rng):
    if rng.random() < 0.5:
        return edo.jump_and_repair(problem, parent, rng)
    return parent - {rng.choice(sorted(parent))} | {rng.choice(problem.positions)}


def either(problem, parent, other, rng):
    return rng.choice([parent, other])


def closest_pair(population):
    return min(len(x ^ y) for x, y in combinations(population, 2))


def best_or_greedy(problem, parents, offspring, rng):
    select = rng.choice([edo.best_subset, edo.greedy_removal])
    return select(problem, parents, offspring, rng)


class FromTheFirst(edo.MuPlusOne):
    def breed(self, problem, parents, rng):
        return edo.jump_and_repair(problem, parents[0], rng)


def crossing():
    return edo.MuPlusLambda(2, mutation=swap, crossover=either)


def sweep(release, out):
    problem, trap = edo.paper_trap()
    instances = {
        "trap": (problem, trap),
        "spread": (edo.CoverProblem(problem.graph, 4, diversity=closest_pair), trap),
    }
    algorithms = {"crossing": crossing(), "subclass": FromTheFirst(), "compiled": "mu+2"}
    if release != "f2fe43d":
        algorithms["selecting"] = edo.MuPlusLambda(3, selection=best_or_greedy)
        algorithms["greedy"] = edo.MuPlusLambda(3, selection=edo.greedy_removal)
        algorithms["large"] = "mu+1500"
    settings = {"runs": 2, "seed": 3, "max_evaluations": 1500, "workers": 1, "progress": False}
    return edo.sweep(instances, algorithms=algorithms, out=out, **settings)
