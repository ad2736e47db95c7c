"""Place the vertices of a graph in the plane."""

from collections.abc import Mapping
from contextlib import suppress
from typing import Any

import networkx as nx
import numpy as np
from numpy.typing import NDArray

from edo_lib.paper.diversity import Vertex

Layout = Mapping[Any, tuple[float, float]]  # the position (x, y) of each vertex

# The two rows of the paper's Figure 1.
PAPER_LAYOUT: Layout = {v: ((v - 1) % 4, 1.5 if v <= 4 else 0.0) for v in range(1, 9)}
# Refining a layout compares all pairs of vertices, so it is skipped for a larger component.
_MAX_REFINED_VERTICES = 300


def layout_of(graph: nx.Graph, seed: int) -> Layout:
    """Return a position (x, y) for each vertex. The same graph and seed give the same positions.

    Each connected component is laid out separately, in a square whose area is proportional to its
    number of vertices. The squares are arranged in rows, with the largest first.
    """
    numbered = nx.convert_node_labels_to_integers(nx.Graph(graph))
    components = sorted(map(sorted, nx.connected_components(numbered)), key=len, reverse=True)
    labels = list(graph)
    layout: dict[Vertex, tuple[float, float]] = {}
    row_width = 1.3 * len(graph) ** 0.5
    row_height = 0.0
    left = top = 0.0  # the corner of the next square
    for component in components:
        part = nx.empty_graph(component)
        part.add_edges_from((u, v) for u, v in numbered.edges(component) if u != v)
        side = len(part) ** 0.5
        if left + side > row_width:  # begin a new row
            left = 0
            top -= row_height
            row_height = 0
        points = _unit_layout(part, seed) * (side - 0.7) + (left, top - side + 0.7)
        layout |= {labels[v]: (x, y) for v, (x, y) in zip(part, points.tolist(), strict=True)}
        left += side
        row_height = max(row_height, side)
    return layout


def _unit_layout(graph: nx.Graph, seed: int) -> NDArray[np.float64]:
    """Lay out a connected graph in the unit square.

    A force-directed layout gives the first positions. For a small graph, the Kamada–Kawai algorithm
    and `_pushed_apart` then refine them. A step for which networkx needs SciPy is left out if that
    is not installed, as in a browser.
    """
    positions = nx.circular_layout(graph)
    with suppress(ModuleNotFoundError):
        positions = nx.spring_layout(graph, seed=seed % 2**32, iterations=100, method="force")
        if 2 < len(graph) <= _MAX_REFINED_VERTICES:
            positions = nx.kamada_kawai_layout(graph, pos=positions)
    points = np.array([positions[v] for v in graph], dtype=float)
    points = (points - points.min(axis=0)) / np.maximum(np.ptp(points, axis=0), 1e-9)
    return _pushed_apart(points) if len(graph) <= _MAX_REFINED_VERTICES else points


def _pushed_apart(points: NDArray[np.float64]) -> NDArray[np.float64]:
    """Move points in the unit square apart, so that the vertices drawn there do not overlap."""
    min_distance = 0.55 / len(points) ** 0.5
    for _ in range(100):
        offsets = points[:, None] - points
        distances = np.maximum(np.linalg.norm(offsets, axis=2, keepdims=True), 1e-9)
        pushes = offsets / distances * np.maximum(min_distance - distances, 0) / 2
        if not pushes.any():
            break
        points = np.clip(points + pushes.sum(axis=1), 0, 1)
    return points
