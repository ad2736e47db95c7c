"""Drawing a graph with some of its vertices filled."""

from collections.abc import Mapping
from collections.abc import Set as AbstractSet
from typing import Any

import networkx as nx
import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.colors import to_rgb

from edo_lib.paper.diversity import Vertex
from edo_lib.presentation.style import ALERT, GREY, INK, PALE

Layout = Mapping[Any, tuple[float, float]]

# The two rows of the paper's Figure 1.
PAPER_LAYOUT: Layout = {v: ((v - 1) % 4, 1.5 if v <= 4 else 0.0) for v in range(1, 9)}


def filled(cover: AbstractSet[Vertex]) -> dict[Vertex, str]:
    return dict.fromkeys(cover, INK)


def draw_graph(
    ax: Axes,
    graph: nx.Graph,
    layout: Layout,
    fills: Mapping[Vertex, str],
    *,
    diameter: float = 16,
    labels: Mapping[Vertex, str] | None = None,
    uncovered: AbstractSet[tuple[Vertex, Vertex]] = frozenset(),
    margin: float = 0.16,
) -> None:
    """Vertices without a fill are white. They show their own labels unless `labels` is given."""
    edges = [(u, v) for u, v in graph.edges() if u != v]
    plain = GREY if len(edges) < 40 else PALE
    lines = LineCollection(
        [(layout[u], layout[v]) for u, v in edges],
        colors=[ALERT if edge in uncovered else plain for edge in edges],
        linewidths=[2.2 if edge in uncovered else min(1.1, diameter / 12) for edge in edges],
        zorder=1,
    )
    ax.add_collection(lines)
    colours = [fills.get(v, "white") for v in graph]
    x, y = np.array([layout[v] for v in graph]).T
    outline = min(1, diameter / 12)
    ax.scatter(x, y, diameter**2, colours, edgecolors=INK, linewidths=outline, clip_on=False)
    for v, text in ({v: str(v) for v in graph} if labels is None else labels).items():
        dark = np.mean(to_rgb(fills.get(v, "white"))) < 0.45
        colour = "white" if dark else INK
        ax.text(
            *layout[v],
            text,
            ha="center",
            va="center_baseline",
            color=colour,
            size=0.56 * diameter,
            parse_math=False,
        )
    ax.margins(margin)
    ax.autoscale_view()  # the layout measures the vertices, and needs the final scale for that
    ax.set_axis_off()
