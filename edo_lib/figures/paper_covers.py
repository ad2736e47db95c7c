"""Name and draw the nine covers of the paper's graph that have at most four vertices.

V₁ to V₄ are the paper's names. C is the cover {1, 2, 4}, and C₅ to C₈ are C with one more vertex.
"""

from collections import Counter
from collections.abc import Iterable

from matplotlib.axes import Axes

from edo_lib.paper.diversity import Individual, PopulationLike
from edo_lib.paper.instances import V1, V2, V3, V4, paper_graph
from edo_lib.presentation.layout import PAPER_LAYOUT
from edo_lib.presentation.plotting import cover_fills, draw_graph

CORE = frozenset({1, 2, 4})  # the smallest cover, which the book calls C
NAMES: dict[Individual, str] = {
    V1: "V1",
    V2: "V2",
    V3: "V3",
    V4: "V4",
    CORE: "C",
    **{CORE | {v}: f"C{v}" for v in range(5, 9)},
}
_SUBSCRIPTS = str.maketrans("12345678", "₁₂₃₄₅₆₇₈")


def as_set(vertices: Iterable[int]) -> str:
    """Format the vertices in set notation, in increasing order."""
    return "{" + ", ".join(map(str, sorted(vertices))) + "}"


def name_of(cover: Iterable[int]) -> str:
    """Return the name of one of the nine covers, or set notation for any other set.

    >>> name_of({1, 2, 7, 8}), name_of({1, 2})
    ('V₁', '{1, 2}')
    """
    cover = frozenset(cover)
    return NAMES[cover].translate(_SUBSCRIPTS) if cover in NAMES else as_set(cover)


def in_named_order(covers: Iterable[Individual]) -> list[Individual]:
    """Sort named covers in the order V₁ to V₄, C, C₅ to C₈."""
    return sorted(covers, key=list(NAMES).index)


def copies_in(population: PopulationLike) -> dict[Individual, str]:
    """Return a label for each distinct cover, with its name and any multiplicity, like "2 × V₃".

    The named covers come first, in the order of `in_named_order`.
    """
    copies = Counter(map(frozenset, population))
    order = [x for x in NAMES if x in copies] + [x for x in copies if x not in NAMES]
    return {x: f"{copies[x]} × {name_of(x)}" if copies[x] > 1 else name_of(x) for x in order}


def describe(population: PopulationLike) -> str:
    """List the covers of a population by name, with their multiplicities.

    >>> describe([V3, V1, V3])
    'V₁, 2 × V₃'
    """
    return ", ".join(copies_in(population).values())


def draw_cover(ax: Axes, cover: Individual, title: str, *, diameter: float = 16) -> None:
    """Draw the paper's graph on the axes, with the cover's vertices filled."""
    draw_graph(ax, paper_graph(), PAPER_LAYOUT, cover_fills(cover), diameter=diameter)
    ax.set_title(title)
