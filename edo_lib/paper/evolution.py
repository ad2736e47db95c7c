"""The loop that all three EAs share."""

import math
from dataclasses import dataclass
from random import Random
from typing import NamedTuple

from edo_lib.errors import require_int, require_number
from edo_lib.paper.algorithms import Algorithm, require_algorithm, require_runnable
from edo_lib.paper.diversity import Population, PopulationLike
from edo_lib.paper.optimum import optimum
from edo_lib.paper.problem import CoverProblem, Problem


class Step(NamedTuple):
    """The state of a run after some iteration."""

    iteration: int
    evaluations: int
    diversity: float
    population: Population


@dataclass(frozen=True)
class Run:
    """The outcome of `run`."""

    population: Population
    diversity: float
    iterations: int
    evaluations: int
    solved: bool
    history: tuple[Step, ...]


def resolve_target(problem: Problem, mu: int, target: float | None) -> float:
    """The diversity at which a run stops: by default the optimum, where that can be known."""
    if target is not None:
        return require_number("target", target)
    return optimum(problem, mu) if isinstance(problem, CoverProblem) else math.inf


def run(
    algorithm: Algorithm,
    problem: Problem,
    start: PopulationLike,
    *,
    seed: int = 1,
    max_evaluations: int = 10**6,
    target: float | None = None,
) -> Run:
    """Evolve `start` until it is feasible with diversity at least `target`, or the budget ends.

    Every offspring costs one evaluation, feasible or not. An iteration that would overdraw
    `max_evaluations` is not made. The default target is the optimum of a `CoverProblem`; a general
    `Problem` has none, and so, like `target=math.inf`, uses the whole budget.

    Returns
    -------
    Run
        With `population`, `diversity`, `iterations`, `evaluations`, `solved` and `history`. The
        history holds the start and each iteration that changed the diversity, as named tuples
        `(iteration, evaluations, diversity, population)`.

    Examples
    --------
    >>> from edo_lib import MuPlusLambda, MuPlusOne, paper_trap
    >>> problem, trap = paper_trap()
    >>> run(MuPlusOne(), problem, trap, seed=1, max_evaluations=1000).diversity
    6
    >>> run(MuPlusLambda(2), problem, trap, seed=1).diversity
    8
    """
    population = require_algorithm(algorithm).checked_start(problem, start)
    require_runnable(algorithm, len(population))
    rng = Random(require_int("seed", seed, 0))
    max_evaluations = require_int("max_evaluations", max_evaluations, 0)
    goal = resolve_target(problem, len(population), target)
    sizes, weights = zip(*algorithm.brood_sizes(len(population)).items(), strict=True)

    def is_solved() -> bool:
        return diversity >= goal and all(map(problem.is_feasible, population))

    iterations = evaluations = 0
    diversity = problem.diversity(population)
    history = [Step(0, 0, diversity, population)]
    while not is_solved():
        size = rng.choices(sizes, weights)[0] if len(sizes) > 1 else sizes[0]
        if evaluations + size > max_evaluations:
            break
        offspring = tuple(algorithm.breed(problem, population, rng) for _ in range(size))
        parents, population = population, algorithm.select(problem, population, offspring, rng)
        iterations, evaluations = iterations + 1, evaluations + size
        if population != parents:
            diversity = problem.diversity(population)
            if diversity != history[-1].diversity:
                history.append(Step(iterations, evaluations, diversity, population))
    return Run(population, diversity, iterations, evaluations, is_solved(), tuple(history))
