"""A reader's own measures and operators, as plain functions."""

import math
from collections import Counter
from itertools import chain, combinations

import numpy as np

import edo_lib as edo


def smallest_distance(population):
    return min(len(x ^ y) for x, y in combinations(population, 2))


def nearest_distances(population):
    return sum(
        min(len(x ^ y) for j, y in enumerate(population) if j != i)
        for i, x in enumerate(population)
    )


def entropy(population):
    counts = Counter(chain.from_iterable(population))
    return -sum(n / counts.total() * math.log2(n / counts.total()) for n in counts.values())


def solow_polasky(population):
    kinds = list(dict.fromkeys(population))
    return float(np.linalg.inv([[math.exp(-len(x ^ y)) for x in kinds] for y in kinds]).sum())


def metropolis(temperature):
    def accept(problem, parents, offspring, rng):
        if not problem.is_feasible(offspring[0]):
            return parents
        place = rng.randrange(len(parents))
        changed = (*parents[:place], offspring[0], *parents[place + 1 :])
        gain = problem.diversity(changed) - problem.diversity(parents)
        return changed if rng.random() < math.exp(gain / temperature) else parents

    return edo.MuPlusOne(selection=accept)


def flip_one_or_two(problem, parent, rng):
    return parent ^ set(rng.sample(problem.positions, rng.randint(1, 2)))


def uniform_crossover(problem, x, y, rng):
    return (x & y) | {v for v in problem.in_order(x ^ y) if rng.random() < 0.5}


def own_parent(problem, parents, rng):
    i = rng.randrange(len(parents))
    y = edo.jump_and_repair(problem, parents[i], rng)
    return (*parents[:i], y, *parents[i + 1 :]) if problem.is_feasible(y) else parents
