"""Exact runtimes, from the Markov chain over the reachable populations."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from math import fsum
from typing import overload

import numpy as np

from edo_lib.analysis.absorption import Floats, success_and_time, success_within
from edo_lib.analysis.chain import Chain, build_chain
from edo_lib.errors import require_int
from edo_lib.paper.algorithms import Algorithm, require_algorithm
from edo_lib.paper.diversity import PopulationLike, total_hamming
from edo_lib.paper.evolution import resolve_target
from edo_lib.paper.problem import CoverProblem, require_hamming_covers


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
    problem: CoverProblem,
    start: PopulationLike,
    *,
    target: float | None = None,
) -> ExactRuntime:
    """The law of the number of iterations until the diversity first reaches `target`.

    The target is the optimum unless given. The start must be feasible, and the mutation
    `jump_and_repair` or `standard_bit_mutation`. Results keep at least nine digits however long
    the runtime, and a trap gives a probability of exactly 0.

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
    problem = require_hamming_covers(problem, "exact_runtime")
    population = require_algorithm(algorithm).checked_start(problem, start)
    problem.require_feasible(population, "exact_runtime")
    goal = resolve_target(problem, len(population), target)
    if total_hamming(population) >= goal:
        return ExactRuntime(1.0, 0.0, 0.0)
    chain = build_chain(algorithm, problem, [population], goal)
    probability, iterations = (float(values[0]) for values in success_and_time(chain))
    # Wald's identity: the brood size is drawn independently of the past.
    cost = fsum(size * p for size, p in algorithm.brood_sizes(len(population)).items())
    return ExactRuntime(probability, iterations, iterations * cost, chain)
