"""Exact runtimes, from the Markov chain over the reachable populations."""

from collections import defaultdict
from collections.abc import Iterable
from contextlib import AbstractContextManager, suppress
from dataclasses import dataclass, field
from math import fsum, inf
from typing import overload

import numpy as np

from edo_lib.errors import InputError, TooLargeError, counted, require_int, warn
from edo_lib.exact.chain.absorption import success_and_time, success_within
from edo_lib.exact.chain.broods import Floats
from edo_lib.exact.chain.building import Chain, build_chain
from edo_lib.exact.chain.steps import DONE, QuickSteps, Steps, choose_steps
from edo_lib.exact.laws.strays import no_other_chance
from edo_lib.exact.optimum import optimum
from edo_lib.exact.targets import resolve_target, warn_if_out_of_reach, warn_if_padding_hides
from edo_lib.fronts.algorithms import Algorithm, require_algorithm
from edo_lib.fronts.problems import Problem, order_key
from edo_lib.fronts.shortcuts import Shortcuts
from edo_lib.paper.diversity import Population, PopulationLike, at_least
from edo_lib.paper.problem import meets


@dataclass(frozen=True)
class ExactRuntime:
    """The outcome of `exact_runtime`. The expectations are infinite unless success is certain."""

    success_probability: float
    expected_iterations: float
    expected_evaluations: float
    _chain: Chain | None = field(default=None, repr=False, compare=False)

    @overload
    def cdf(self, iterations: int) -> float: ...
    @overload
    def cdf(self, iterations: Iterable[int]) -> Floats: ...
    def cdf(self, iterations: int | Iterable[int]) -> float | Floats:
        """The probability of success within this many iterations, or within each of several."""
        if not isinstance(iterations, Iterable):
            return float(self.cdf([iterations])[0])
        times = [require_int("iterations", t, 0) for t in iterations]
        return np.ones(len(times)) if self._chain is None else success_within(self._chain, times)


def exact_runtime(
    algorithm: Algorithm,
    problem: Problem,
    start: PopulationLike,
    *,
    target: float | None = None,
    shortcuts: bool = True,
) -> ExactRuntime:
    """The law of the number of iterations until a feasible population first reaches `target`.

    The target is the optimum unless given. Results keep at least nine digits however long the
    runtime, and a trap gives a probability of exactly 0. If no selection could reach the target
    with what the operators make, a warning says why.

    With `shortcuts=False` no hand-derived law is used: the chain comes from calling the
    algorithm's own `breed` and `select` for every way in which their draws can fall.

    Returns
    -------
    ExactRuntime
        With `success_probability`; `expected_iterations` and `expected_evaluations`, which are
        infinite unless success is certain; and `cdf(t)`, the probability of success within `t`
        iterations, for one whole number or a sequence of them.

    Examples
    --------
    >>> from edo_lib import MuPlusOne, OneMuPlusOneMu, paper_trap
    >>> exact_runtime(MuPlusOne(), *paper_trap())
    ExactRuntime(success_probability=0.0, expected_iterations=inf, expected_evaluations=inf)
    >>> runtime = exact_runtime(OneMuPlusOneMu(), *paper_trap())
    >>> round(runtime.expected_iterations, 6), round(runtime.cdf(640), 3)
    (640.0, 0.632)
    """
    population = require_algorithm(algorithm).checked_start(problem, start)
    goal = resolve_target(problem, len(population), target)
    if meets(problem, population, problem.diversity(population), goal):
        return ExactRuntime(1.0, 0.0, 0.0)
    known = Shortcuts(algorithm, problem, len(population))
    with _drawing_from_rng_alone(algorithm, problem):
        steps = choose_steps(known, population, goal, shortcuts=shortcuts, relabel=True)
        chain = build_chain(steps)
    probability, iterations = success_and_time(chain)
    if probability == 0:
        with suppress(TooLargeError):
            _explain_failure(known, population, goal, steps, is_optimum=target is None)
    # Wald's identity: the brood size is drawn independently of the past.
    cost = fsum(size * p for size, p in algorithm.brood_sizes(len(population)).items())
    return ExactRuntime(probability, iterations, iterations * cost, chain)


def iteration_law(
    algorithm: Algorithm, problem: Problem, population: PopulationLike, *, shortcuts: bool = True
) -> dict[Population, float]:
    """Each population that one iteration can end in, with its probability.

    A population is listed in the order of `feasible_sets`. `shortcuts` is as for `exact_runtime`.

    >>> from edo_lib import MuPlusOne, complete_bipartite
    >>> law = iteration_law(MuPlusOne(), *complete_bipartite(k=1, mu=2))
    >>> sorted(([sorted(x) for x in population], p) for population, p in law.items())
    [([[1], [1]], 0.5), ([[1], [2]], 0.5)]
    """
    start = require_algorithm(algorithm).checked_start(problem, population)
    known = Shortcuts(algorithm, problem, len(start))
    with _drawing_from_rng_alone(algorithm, problem):
        steps = choose_steps(known, start, inf, shortcuts=shortcuts, relabel=False)
        states, probabilities, _ = steps.step(0)
    if DONE in states:
        raise InputError("The diversity measure must return finite numbers.")
    law: defaultdict[Population, float] = defaultdict(float)
    for state, probability in zip(states.tolist(), probabilities.tolist(), strict=True):
        law[tuple(sorted(steps.population(state), key=order_key(problem)))] += probability
    return dict(law)


def _drawing_from_rng_alone(algorithm: Algorithm, problem: Problem) -> AbstractContextManager[None]:
    parts = algorithm, algorithm.breed, algorithm.select, problem.fitness, problem.diversity
    return no_other_chance(f"the {algorithm} with these functions", *parts)


def _explain_failure(
    known: Shortcuts, start: Population, goal: float, steps: Steps, *, is_optimum: bool
) -> None:
    """A trap needs no warning, but a target that the operators cannot make does."""
    if not is_optimum:
        best = optimum(known.problem, len(start))
        if not at_least(best, goal):
            warn(f"The target {goal} cannot be reached: the optimum is {best}.")
            return
    if known.only_mutates and known.flips_bits:
        return  # any set can be made
    if known.only_mutates and known.repaired_covers is not None:
        warn_if_padding_hides(known, start, goal)
    elif steps.breeding:
        made = steps.breeding.descendants(start, feasible_only=isinstance(steps, QuickSteps))
        if made is not None:
            reason = f"the operators only ever make {counted(len(made), 'feasible set')}"
            warn_if_out_of_reach(known, start, goal, made, f"another individual, but {reason}")
