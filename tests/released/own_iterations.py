"""More code of a user's. A stored sweep holds a digest of this text, so it must not be edited."""

import math
from functools import partial

import edo_lib as edo


def own_parent(problem, parents, rng):
    i = rng.randrange(len(parents))
    y = edo.jump_and_repair(problem, parents[i], rng)
    return (*parents[:i], y, *parents[i + 1 :]) if problem.is_feasible(y) else parents


class Metropolis:
    def __call__(self, problem, parents, offspring, rng, temperature):
        i = rng.randrange(len(parents))
        trial = parents[:i] + offspring + parents[i + 1 :]
        gain = problem.diversity(trial) - problem.diversity(parents)
        fits = problem.is_feasible(offspring[0])
        return trial if fits and rng.random() < math.exp(gain / temperature) else parents


def annealing(cooling):
    """The temperature outlives a run, so each row depends on every earlier call."""
    temperature = 8.0

    def anneal(*arguments):
        nonlocal temperature
        temperature *= cooling
        return Metropolis()(*arguments, temperature=temperature)

    return edo.MuPlusOne(selection=anneal)


def sweep(out, workers=1):
    algorithms = {
        "whole": edo.Iteration(own_parent, evaluations=2),
        "partial": edo.MuPlusOne(selection=partial(Metropolis(), temperature=2)),
        "flips": edo.MuPlusLambda(2, mutation=edo.standard_bit_mutation),
        "compiled": "powerlaw:2:6",
    }
    settings = {"runs": 4, "seed": 3, "max_evaluations": 1500, "progress": False}
    return edo.sweep("paper", mu=2, algorithms=algorithms, out=out, workers=workers, **settings)
