"""The one place that decides which fast paths apply.

A user may replace any part of a problem or an algorithm: by an argument, in a subclass or by
assignment. A fast path is right only while the parts that it stands for are still the library's.
Every tool asks here, and otherwise runs the definitions.
"""

from collections.abc import Callable, Iterable
from functools import cache, partial
from inspect import isfunction
from typing import TYPE_CHECKING, Any, TypeVar, cast

from edo_lib.paper.diversity import Vertex, total_hamming
from edo_lib.paper.mutation import jump_and_repair, standard_bit_mutation
from edo_lib.paper.problem import VertexCoverProblem
from edo_lib.paper.selection import all_or_nothing, keep_the_best

if TYPE_CHECKING:
    from edo_lib.fronts.algorithms import Algorithm
    from edo_lib.fronts.problems import CoverProblem, Problem

Function = TypeVar("Function", bound=Callable[..., Any])
# By identity: a user's function may be unhashable, or copy a front's attributes with `wraps`.
_DEFINITIONS: dict[int, object] = {}
# The methods that are looked at one by one. Any other may bear on which sets are feasible.
_JUDGED_APART = {"fitness", "diversity", "covers", "feasible_sets"}


def front_of(definition: object) -> Callable[[Function], Function]:
    """Declare that a function selects as this definition does."""

    def declare(front: Function) -> Function:
        _DEFINITIONS[id(front)] = definition
        return front

    return declare


def definition_of(function: object) -> object | None:
    return _DEFINITIONS.get(id(function))


@cache
def _library_class(kind: type) -> type:
    """The class itself if it is the library's, or else the nearest one that it derives from."""
    return next((base for base in kind.__mro__ if base.__module__.startswith("edo_lib.")), object)


@cache
def _methods(kind: type) -> set[str]:
    names = [name for name in dir(kind) if not name.startswith("__")]
    return {name for name in names if isfunction(getattr(kind, name))}


def inherits(thing: object, method: str) -> bool:
    """Whether the method is the library's, replaced neither in a subclass nor by assignment."""
    in_use = getattr(getattr(thing, method), "__func__", None)
    kind: type = type(thing)
    return in_use is getattr(_library_class(kind), method, NotImplemented)


def is_the_librarys(function: object) -> bool:
    """Whether this is the library's code; for a method, the functions that its object holds too."""
    if isinstance(function, partial):
        return is_the_librarys(function.func)
    held = getattr(getattr(function, "__self__", None), "__dict__", {}).values()
    parts = function, *filter(callable, held)
    return all(str(getattr(part, "__module__", "")).startswith("edo_lib.") for part in parts)


class ProblemShortcuts:
    """What may be assumed of a problem. Each answer is worked out when it is asked for."""

    def __init__(self, problem: "Problem") -> None:
        self.problem = problem

    @property
    def hamming(self) -> bool:
        """The measure is the total Hamming distance."""
        return self.problem.diversity is total_hamming

    @property
    def feasible_by_fitness(self) -> bool:
        """An individual is feasible just when its fitness reaches the threshold."""
        return inherits(self.problem, "is_feasible")

    @property
    def built_in_feasibility(self) -> bool:
        """The feasible sets are those that the problem's class in the library describes."""
        problem = self.problem
        if (problem.fitness, problem.threshold) != problem.built_in_rule():
            return False
        kind: type = type(problem)
        methods = _methods(_library_class(kind)) - _JUDGED_APART
        return all(inherits(problem, method) for method in methods)

    @property
    def users_listing(self) -> Callable[[], Iterable[Iterable[Vertex]]] | None:
        """The method by which a subclass says for itself which sets are feasible."""
        problem = self.problem
        if not inherits(problem, "feasible_sets"):
            return problem.feasible_sets
        if isinstance(problem, VertexCoverProblem) and not inherits(problem, "covers"):
            return cast("CoverProblem", problem).covers
        return None

    @property
    def plain_covers(self) -> "CoverProblem | None":
        """The problem, if its feasible sets are the covers of at most k vertices."""
        if isinstance(self.problem, VertexCoverProblem) and self.built_in_feasibility:
            return cast("CoverProblem", self.problem)
        return None

    @property
    def papers_problem(self) -> "CoverProblem | None":
        """The problem, if it is k-vertex cover under the total Hamming distance."""
        return self.plain_covers if self.hamming and self.users_listing is None else None


class Shortcuts(ProblemShortcuts):
    """What may be assumed of an algorithm on a problem, with populations of `mu`."""

    def __init__(self, algorithm: "Algorithm", problem: "Problem", mu: int) -> None:
        super().__init__(problem)
        self.algorithm = algorithm
        self.mu = mu

    @property
    def plain_breeding(self) -> bool:
        """Offspring come from uniformly drawn parents, by the crossover and the mutation."""
        return inherits(self.algorithm, "breed") and not self.algorithm.is_one_function

    @property
    def offspring_counts(self) -> dict[int, float]:
        """How many offspring `select` is given: none, where one function is a whole iteration."""
        return {0: 1.0} if self.algorithm.is_one_function else self.algorithm.brood_sizes(self.mu)

    @property
    def plain_select(self) -> bool:
        """`select` is the library's, though it may call a selection of the user's."""
        return inherits(self.algorithm, "select")

    @property
    def selection(self) -> object | None:
        """The definition in `paper.selection` that the algorithm selects by, if any."""
        algorithm = self.algorithm
        if not self.plain_select:
            return None
        if definition_of(type(algorithm).select) is all_or_nothing:
            has_mu_offspring = algorithm.brood_sizes(self.mu) == {self.mu: 1}
            return all_or_nothing if has_mu_offspring else None
        return definition_of(getattr(algorithm, "selection", None))

    @property
    def repaired_covers(self) -> "CoverProblem | None":
        """The problem, if the mutation is jump-and-repair on plain covers."""
        return self.plain_covers if self.algorithm.mutation is jump_and_repair else None

    @property
    def flips_bits(self) -> bool:
        return self.algorithm.mutation is standard_bit_mutation

    @property
    def only_mutates(self) -> bool:
        """Each offspring is the mutation of one uniformly drawn parent."""
        return self.plain_breeding and self.algorithm.crossover is None

    @property
    def known_mutation(self) -> bool:
        return self.flips_bits or self.repaired_covers is not None

    @property
    def calls_users_code(self) -> bool:
        """A run calls at least one function that is not the library's."""
        is_built_in_problem = self.built_in_feasibility and self.hamming
        is_built_in_breeding = self.only_mutates and self.known_mutation
        return not (is_built_in_problem and is_built_in_breeding and self.selection is not None)

    @property
    def flips_one_string(self) -> int | None:
        """λ, if this is the (1+λ) EA of the textbooks, in which diversity plays no part."""
        sizes = list(self.algorithm.brood_sizes(self.mu))
        is_textbook = self.only_mutates and self.flips_bits and self.selection is keep_the_best
        is_single = self.mu == 1 and self.hamming and len(sizes) == 1
        can_stay = len(self.problem.positions) > 1  # a lone bit is always flipped
        return sizes[0] if is_textbook and is_single and can_stay else None

    @property
    def blind_to_labels(self) -> "CoverProblem | None":
        """The problem, if neither it nor breeding can tell one isolated vertex from another."""
        return self.papers_problem if self.only_mutates and self.known_mutation else None

    @property
    def compilable(self) -> "CoverProblem | None":
        """The problem, if the compiled simulator applies. No subclass does, whatever it holds."""
        kinds: list[type] = [type(self.algorithm), type(self.problem)]
        if any(kind is not _library_class(kind) for kind in kinds):
            return None
        repairs = self.only_mutates and self.repaired_covers is not None
        selects_exactly = self.selection in (keep_the_best, all_or_nothing)
        return self.papers_problem if repairs and selects_exactly else None
