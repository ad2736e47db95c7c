"""The diversity at which a run stops, and whether the operator can reach it."""

import math
from contextlib import suppress

from edo_lib.errors import TooLargeError, require_number, warn
from edo_lib.paper.algorithms import Algorithm, known_selection, only_mutates_by
from edo_lib.paper.diversity import Individual, Population
from edo_lib.paper.mutation import jump_and_repair
from edo_lib.paper.optimum import Completions, optimum, parts
from edo_lib.paper.problem import CoverProblem, Problem, has_plain_covers, is_papers_problem
from edo_lib.paper.selection import all_or_nothing
from edo_lib.paper.ties import at_least


def meets(problem: Problem, population: Population, diversity: float, goal: float) -> bool:
    """Whether a population with this diversity ends a run."""
    return at_least(diversity, goal) and all(map(problem.is_feasible, population))


def resolve_target(
    problem: Problem, mu: int, target: float | None, *, has_budget: bool = False
) -> float:
    """The target as given, or else the optimum.

    A general problem with a budget of the caller's own and no target is a fixed-budget experiment.
    """
    if target is not None:
        require_number("target", target)
        return target  # a float would lose the digits of a fraction
    if has_budget and not isinstance(problem, CoverProblem):
        return no_target("A Problem with a budget has no default target.")
    return optimum(problem, mu)


def no_target(cause: str) -> float:
    warn(
        f"{cause} So a run uses its whole budget and never counts as solved. Give a target, such "
        "as optimum(problem, mu) on a small problem, or target=math.inf if that is what you want."
    )
    return math.inf


def warn_if_padding_hides(
    algorithm: Algorithm, problem: Problem, start: Population, goal: float
) -> None:
    """Jump-and-repair makes every cover of exactly k vertices, and no smaller one."""
    if not (only_mutates_by(algorithm, jump_and_repair) and has_plain_covers(problem)):
        return
    if is_papers_problem(problem) and len(problem.positions) >= problem.k * len(start):
        return  # fresh vertices fill up an optimum
    with suppress(TooLargeError):
        full = [x for x in problem.covers() if len(x) == problem.k]
        reason = f"jump-and-repair pads each offspring to k = {problem.k} vertices"
        warn_if_out_of_reach(algorithm, problem, start, goal, full, reason, "a smaller cover")


def warn_if_out_of_reach(
    algorithm: Algorithm,
    problem: Problem,
    start: Population,
    goal: float,
    offspring: list[Individual],
    reason: str,
    lacking: str,
) -> None:
    """Warn if the goal needs more than the start and all the feasible `offspring` there can be."""
    mu, best = len(start), problem.diversity(start)
    made = set(offspring)
    others = tuple(x for x in start if x not in made and problem.is_feasible(x))
    mixes = known_selection(algorithm, mu) is not all_or_nothing
    completions = Completions(problem, mu, among=offspring)
    for size in range(len(others) + 1 if mixes else 1) if offspring else ():
        for kept in parts(others, size):
            if at_least(best := max(best, completions.best(kept)), goal):
                return
    if not at_least(best, goal):
        warn(
            f"The target {goal} cannot be reached from this start: it needs {lacking}, but "
            f"{reason}. The diversity stays at most {best}. "
            f"Give target={best}, or use another mutation."
        )
