"""Short digests that tell whether a name still stands for the same instance or algorithm."""

import inspect
from contextlib import suppress
from functools import partial
from hashlib import sha256
from random import Random

from edo_lib.fronts.algorithms import Algorithm, Iteration, evolve_by
from edo_lib.fronts.problems import CoverProblem, ListedProblem, Problem
from edo_lib.fronts.selections import best_subset
from edo_lib.paper.diversity import Individual, Population
from edo_lib.paper.evolution import Generation
from edo_lib.sweeps.loaded_code import outdated_code

_PROBES = 40


def digest(*parts: object) -> str:
    return sha256(repr(parts).encode()).hexdigest()[:12]


def of_instance(problem: Problem, start: Population) -> str:
    """The graph and the start, by the order of the vertices: labels do not affect a run."""
    index = problem.index
    edges = problem.neighbours.items() if isinstance(problem, CoverProblem) else ()
    listed = problem.feasible_sets() if isinstance(problem, ListedProblem) else []
    return digest(
        len(index),
        float(problem.threshold),
        [(index[v], [index[u] for u in near]) for v, near in edges if near],
        [sorted(index[v] for v in x) for x in (*start, *listed)],
    )


def _source(code: object) -> str:
    """The text of the caller's own function or class, where Python still has it."""
    if isinstance(code, partial):
        return _source(code.func)
    code = code if inspect.isroutine(code) else type(code)
    if not str(getattr(code, "__module__", "")).startswith("edo_lib."):
        with suppress(OSError, TypeError):
            # After an edit with no reload, the file's text alone would pass old runs as new.
            return inspect.getsource(code) + "".join(outdated_code(code))
    return ""


def of_custom_code(algorithm: Algorithm, problem: Problem, start: Population) -> str:
    """The code's text, and what it does on a short walk, which shows the values that it reads."""
    code = [problem, problem.fitness, problem.diversity, algorithm]
    if isinstance(algorithm, Iteration):
        return _of_iteration(algorithm, problem, start, code)
    rng, population, seen = Random(0), start, []
    for _ in range(_PROBES):
        child = algorithm.breed(problem, population, rng)
        values = problem.fitness(child), problem.diversity((*population[1:], child))
        seen.append(_described(problem, child, values))
        if problem.is_feasible(child):
            population = (*population[1:], child)
    operators = algorithm.mutation, algorithm.crossover
    parts: list[object] = [[_source(part) for part in [*code, *operators]], seen]
    selection = getattr(algorithm, "selection", best_subset)
    if selection is not best_subset:
        parts += [_source(selection), _selections(algorithm, problem, start)]
    return digest(*parts)


def _of_iteration(
    algorithm: Iteration, problem: Problem, start: Population, code: list[object]
) -> str:
    seen = []
    for population in _short_run(algorithm, problem, start, brood_size=1):
        diversity = problem.diversity(population)
        seen += [_described(problem, x, (problem.fitness(x), diversity)) for x in population]
    return digest(list(map(_source, [*code, algorithm.step])), algorithm.evaluations, seen)


def _described(problem: Problem, x: Individual, values: tuple[float, float]) -> object:
    # Rounded, because a sum over a set depends on the set's order in its last digits.
    rounded = [f"{float(value):.9g}" for value in values]
    return sorted(problem.index[v] for v in x), rounded


def _selections(algorithm: Algorithm, problem: Problem, start: Population) -> list[object]:
    size = min(max(algorithm.brood_sizes(len(start))), _PROBES)
    populations = _short_run(algorithm, problem, start, size)
    return [[sorted(problem.index[v] for v in x) for x in members] for members in populations]


def _short_run(
    algorithm: Algorithm, problem: Problem, start: Population, brood_size: int
) -> list[Population]:
    """Most offspring are rejected, so it takes more probes."""
    evolution = evolve_by(algorithm, problem, start, Random(0), 25 * _PROBES, sizes={brood_size: 1})
    return [event.population for event in evolution if isinstance(event, Generation)]
