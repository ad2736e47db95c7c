"""Telling lists of labels from lists of bits and from tours, which a set would misread."""

from collections.abc import Callable, Collection, Iterable
from collections.abc import Set as AbstractSet
from contextlib import suppress
from random import Random
from reprlib import repr as shortened
from typing import Any

from edo_lib.errors import BitsError, counted, function_name, warn
from edo_lib.fronts.attributes import warn_of_attributes
from edo_lib.paper.diversity import Individual, Vertex, is_bit_list
from edo_lib.paper.problem import DiversityProblem, as_set

_PROBES = 30


def listed_sets(listed: Iterable[Iterable[Vertex]]) -> list[Individual]:
    """Freeze the members of a `ListedProblem`."""
    members = []
    for x in listed:
        warn_of_attributes(x)
        members.append(_collected(x))
    sets = list(map(as_set, members))
    sequences = {tuple(x): None for x in members if not isinstance(x, AbstractSet)}
    are_alike = len(set(map(len, members))) == 1 and frozenset().union(*sets) <= {0, 1}
    for x in sequences:
        if are_alike and is_bit_list(x, len(x)):
            raise BitsError(shortened(x))
    left = len(set(map(frozenset, sequences)))
    if left < len(sequences):
        warn(
            f"{len(sequences):,} different sequences collapse to {counted(left, 'set')}, since an "
            "individual has no order and no repeats. Give a tour as the set of its edges, or a "
            "permutation as set(enumerate(permutation))."
        )
    return sets


def labels_from(
    operator: Callable[..., Iterable[Vertex]], problem: DiversityProblem, *arguments: Any
) -> Iterable[Vertex]:
    """Call a mutation or a crossover on its parents and rng, and refuse one that writes bits."""
    labels = operator(problem, *arguments)
    warn_of_attributes(labels)
    if isinstance(labels, set | frozenset):
        return labels
    labels = _collected(labels)
    try:
        return as_set(labels, len(problem.positions))
    except BitsError:
        if _writes_labels(operator, problem, parents=len(arguments) - 1):
            return frozenset(labels)
        seen = f"What {function_name(operator)} returns, such as {shortened(labels)},"
        raise BitsError(seen) from None


def _writes_labels(
    operator: Callable[..., Iterable[Vertex]], problem: DiversityProblem, parents: int
) -> bool:
    """A list of labels with repeats can look like bits by chance, but not for every parent."""
    rng = Random(0)
    n = len(problem.positions)
    for _ in range(_PROBES):
        x = frozenset(rng.sample(problem.positions, rng.randint(1, n)))
        with suppress(Exception):  # the operator may not expect this parent
            labels = operator(problem, *[x] * parents, rng)
            if not isinstance(labels, AbstractSet):
                members = list(labels)
                if len(members) != n or not set(members) <= {0, 1}:
                    return True
    return False


def _collected(labels: Any) -> Any:
    """An iterator can be read only once."""
    is_once = isinstance(labels, Iterable) and not isinstance(labels, Collection)
    return list(labels) if is_once else labels
