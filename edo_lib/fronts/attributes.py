"""A warning for individuals that carry attributes, which are lost when they become plain sets."""

from collections.abc import Collection, Iterable
from typing import Any

from edo_lib.errors import warn
from edo_lib.paper.diversity import Individual, Population, Vertex
from edo_lib.paper.problem import DiversityProblem

_CONTAINERS = frozenset, set, list, tuple


def warn_of_attributes(individual: object) -> None:
    """Call this wherever only the labels of a user's individual are kept."""
    if type(individual) in _CONTAINERS:
        return
    if names := _attribute_names(individual):
        warn(
            f"An individual of type {type(individual).__name__} loses its attributes "
            f"({', '.join(names)}), because only the set of its labels is kept. If your algorithm "
            "reads them later, the result is that of another algorithm. Encode such a value in "
            "extra positions of the problem, or return frozenset(x) if it is not needed."
        )


def plain_individual(problem: DiversityProblem, labels: Iterable[Vertex]) -> Individual:
    """`problem.as_individual`, with a warning if that drops an attribute."""
    warn_of_attributes(labels)
    return problem.as_individual(labels)


def plain_sets(individuals: Iterable[Iterable[Vertex]]) -> Population:
    """Freeze the individuals, with a warning if that drops an attribute."""
    members = tuple(individuals)
    for x in members:
        if type(x) is not frozenset:
            warn_of_attributes(x)
    return tuple(map(frozenset, members))


def _attribute_names(individual: object) -> list[str]:
    state: Any = object.__getstate__(individual)
    in_dict, in_slots = state if isinstance(state, tuple) else (state, None)
    attributes = {**(in_dict or {}), **(in_slots or {})}
    if isinstance(individual, _CONTAINERS):
        return sorted(attributes)
    # Any other iterable needs attributes to hold its labels.
    return sorted(
        name
        for name, value in attributes.items()
        if not name.startswith("_") and not isinstance(value, Collection)
    )
