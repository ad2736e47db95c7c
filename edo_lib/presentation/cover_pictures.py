"""What a picture of covers shows, whether matplotlib draws it or `svg_drawing` does."""

from collections import Counter
from itertools import chain

import networkx as nx

from edo_lib.errors import InputError
from edo_lib.paper.diversity import PopulationLike, Vertex
from edo_lib.presentation.colours import INK, OPTIMUM
from edo_lib.presentation.text import printable

MAX_VERTICES = 2_000
MAX_EDGES = 20_000
MAX_COVERS = 12
_MAX_LABEL_LENGTH = 18
# What each colour of a vertex means.
LEGEND = {"in all covers": INK, "in this one, not in all": OPTIMUM, "not in this one": "white"}


def can_draw(graph: nx.Graph) -> bool:
    """Whether the graph has 1 to `MAX_VERTICES` vertices and at most `MAX_EDGES` edges."""
    return 0 < len(graph) <= MAX_VERTICES and graph.number_of_edges() <= MAX_EDGES


def require_drawable(graph: nx.Graph, mu: int, remedy: str) -> None:
    """Raise InputError if the graph or the number μ of covers is outside the limits of a plot.

    `remedy` is a sentence for the end of the message, which tells the user what to do.
    """
    if not can_draw(graph) or mu > MAX_COVERS:
        raise InputError(
            f"A plot takes 1 to {MAX_VERTICES:,} vertices, up to {MAX_EDGES:,} edges and up to "
            f"{MAX_COVERS} covers, not {len(graph):,}, {graph.number_of_edges():,} and {mu}. "
            f"{remedy}"
        )


def column_count(mu: int) -> int:
    """Return how many of the panels for μ covers stand side by side."""
    return min(mu, 2 if mu <= 4 else 3)


def panel_title(number: int, size: int, *, is_feasible: bool = True) -> str:
    if is_feasible:
        return f"cover {number}, size {size:,}"
    return f"set {number}, size {size:,}: not feasible"


def fills_of(population: PopulationLike) -> dict[Vertex, str]:
    """Return one colour for the vertices in all covers, and another for those in only some."""
    counts = Counter(chain.from_iterable(population))
    return {v: INK if count == len(population) else OPTIMUM for v, count in counts.items()}


def short_label(vertex: Vertex) -> str:
    """Return the vertex's name in printable characters, shortened if it is long."""
    text = printable(vertex)
    return text if len(text) <= _MAX_LABEL_LENGTH else text[: _MAX_LABEL_LENGTH - 1] + "…"
