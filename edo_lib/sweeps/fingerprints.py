"""Short digests that tell whether a name still stands for the same instance or algorithm."""

import inspect
from contextlib import suppress
from functools import partial
from hashlib import sha256
from itertools import chain, islice
from random import Random

from edo_lib.fronts.algorithms import Algorithm, Iteration, evolve_by
from edo_lib.fronts.problems import CoverProblem, ListedProblem, Problem
from edo_lib.fronts.selections import best_subset
from edo_lib.paper.diversity import Individual, Population
from edo_lib.paper.evolution import Generation
from edo_lib.simulation.repeating import nine_digits
from edo_lib.sweeps.loaded_code import outdated_code

_PROBES = 40
_FEWEST_ITERATIONS = 100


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


class Trial:
    """What custom code does on a few offspring and, if it also selects, in a short run."""

    def __init__(self, algorithm: Algorithm, problem: Problem, start: Population) -> None:
        self._arguments = algorithm, problem, start
        selection = getattr(algorithm, "selection", best_subset)
        self.has_run = isinstance(algorithm, Iteration) or selection is not best_subset
        offspring = _offspring(*self._arguments)
        generations = _generations(*self._arguments, None if self.has_run else 0)
        self._digests = list(map(digest, [offspring, *generations]))
        code = [problem, problem.fitness, problem.diversity, algorithm]
        if isinstance(algorithm, Iteration):
            sources = list(map(_source, [*code, algorithm.step]))
            self.fingerprint = digest(sources, algorithm.evaluations, list(chain(*generations)))
        else:
            sources = list(map(_source, [*code, algorithm.mutation, algorithm.crossover]))
            of_selection = [_source(selection), generations] if self.has_run else []
            self.fingerprint = digest(sources, offspring, *of_selection)

    def repeats(self, longest_run: int) -> bool:
        """Make the same calls again, for about as many iterations as the longest run took."""
        iterations = max(longest_run, _FEWEST_ITERATIONS) if self.has_run else 0
        with suppress(Exception):  # the calls raised nothing the first time
            seen = [_offspring(*self._arguments), *_generations(*self._arguments, iterations)]
            return list(map(digest, seen)) == self._digests[: len(seen)]
        return False


def _offspring(algorithm: Algorithm, problem: Problem, start: Population) -> list[object]:
    rng, population, seen = Random(0), start, []
    for _ in range(0 if isinstance(algorithm, Iteration) else _PROBES):
        child = algorithm.breed(problem, population, rng)
        values = problem.fitness(child), problem.diversity((*population[1:], child))
        seen.append(_described(problem, child, values))
        if problem.is_feasible(child):
            population = (*population[1:], child)
    return seen


def _generations(
    algorithm: Algorithm, problem: Problem, start: Population, iterations: int | None
) -> list[list[object]]:
    """Most offspring are rejected, so it takes more probes."""
    is_whole = isinstance(algorithm, Iteration)
    size = 1 if is_whole else min(max(algorithm.brood_sizes(len(start))), _PROBES)
    evolution = evolve_by(algorithm, problem, start, Random(0), 25 * _PROBES, sizes={size: 1})
    later = (event.population for event in evolution if isinstance(event, Generation))
    populations = list(islice(later, iterations))
    if not is_whole:
        return [[sorted(problem.index[v] for v in x) for x in members] for members in populations]
    return [
        [_described(problem, x, (problem.fitness(x), diversity)) for x in members]
        for members, diversity in zip(populations, map(problem.diversity, populations), strict=True)
    ]


def _described(problem: Problem, x: Individual, values: tuple[float, float]) -> object:
    return sorted(problem.index[v] for v in x), list(map(nine_digits, values))
