"""Draw covers on any graph, such as one that was read from a user's file.

The labels of the vertices are arbitrary text, so they are never interpreted as maths.
"""

from collections.abc import Mapping
from functools import cache
from pathlib import Path

import networkx as nx
import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.font_manager import findfont, get_font
from matplotlib.lines import Line2D
from matplotlib.patheffects import withStroke

from edo_lib.errors import InputError
from edo_lib.paper.diversity import PopulationLike, Vertex
from edo_lib.presentation.colours import INK, OPTIMUM
from edo_lib.presentation.cover_pictures import (
    LEGEND,
    MAX_COVERS,
    MAX_EDGES,
    MAX_VERTICES,
    can_draw,
    column_count,
    fills_of,
    panel_title,
    require_drawable,
    short_label,
)
from edo_lib.presentation.layout import Layout, layout_of
from edo_lib.presentation.plotting import (
    WIDTH_INCHES,
    draw_graph,
    legend_below,
    panels,
    render,
    styled,
)
from edo_lib.presentation.text import printable

# Chapter 8, and readers' copies of it, take all that they need for drawing from this module.
__all__ = [
    "MAX_COVERS",
    "MAX_EDGES",
    "MAX_VERTICES",
    "can_draw",
    "covers_side_by_side",
    "layout_of",
    "membership_map",
    "require_drawable",
    "require_plottable",
    "save_cover_plot",
]

FILE_FORMATS = ("pdf", "png", "svg")
_MAX_LABELLED_VERTICES = 110  # in a panel of the full width


def require_plottable(graph: nx.Graph, mu: int, path: str | Path) -> None:
    """Raise InputError if a plot of μ covers cannot be drawn or cannot be saved at `path`.

    `edo solve --plot` calls this before it spends any time on solving.
    """
    path = Path(path)
    if path.suffix.lower()[1:] not in FILE_FORMATS:
        raise InputError(f"The plot's name must end in .pdf, .png or .svg, not {path.name!r}.")
    if path.is_dir() or not path.parent.is_dir():
        raise InputError(f"Cannot write {str(path)!r}: it must be a file in an existing folder.")
    require_drawable(graph, mu, "Leave out --plot.")


@cache
def _drawable_characters() -> frozenset[str]:
    return frozenset(map(chr, get_font(findfont("DejaVu Sans")).get_charmap()))


def _label(vertex: Vertex, number: int) -> str:
    """Return the vertex's name, shortened if it is long.

    If the font lacks one of its characters, return the vertex's number in the graph's order
    instead.
    """
    if not _drawable_characters().issuperset(printable(vertex)):
        return f"#{number}"
    return short_label(vertex)


def _draw_panel(
    ax: Axes, graph: nx.Graph, layout: Layout, fills: Mapping[Vertex, str], inches: float
) -> None:
    """Draw the graph in a panel that is `inches` wide.

    Short labels go inside the vertices if those are large enough. Otherwise the labels go above the
    vertices, or are omitted if there are too many.
    """
    labels = {v: _label(v, number) for number, v in enumerate(graph, start=1)}
    # The diameter is in points. It shrinks with the distance between neighbouring vertices.
    diameter = float(np.clip(21 * inches / len(graph) ** 0.5, 2, 18))
    if diameter >= 9 and max(map(len, labels.values())) <= 2:
        draw_graph(ax, graph, layout, fills, diameter=diameter, labels=labels, margin=0.07)
        return
    diameter = min(diameter, 9)
    draw_graph(ax, graph, layout, fills, diameter=diameter, labels={}, margin=0.1)
    if len(graph) <= _MAX_LABELLED_VERTICES * (inches / WIDTH_INCHES) ** 2:
        for v, text in labels.items():
            ax.annotate(
                text,
                layout[v],
                xytext=(0, diameter / 2 + 0.5),
                textcoords="offset points",
                ha="center",
                va="bottom",
                size=6.5,
                parse_math=False,
                path_effects=[withStroke(linewidth=1.5, foreground="white")],
            )


def _legend(figure: Figure, meanings: Mapping[str, str]) -> None:
    """Add a legend that explains the fill colours. `meanings` maps each text to its colour."""
    handles = [
        Line2D([], [], ls="", marker="o", ms=8, mfc=colour, mec=INK, label=meaning)
        for meaning, colour in meanings.items()
    ]
    legend_below(figure, handles)


@styled
def covers_side_by_side(graph: nx.Graph, population: PopulationLike, layout: Layout) -> Figure:
    """Draw each cover on the graph in a panel of its own, at the positions from `layout_of`.

    A cover's vertices are dark if they are in every cover, and otherwise blue.
    """
    columns = column_count(len(population))
    figure, axes = panels(len(population), columns=columns, aspect=0.9)
    fills = fills_of(population)
    for number, (ax, cover) in enumerate(zip(axes, population, strict=True), start=1):
        _draw_panel(
            ax, graph, layout, {v: fills[v] for v in cover}, figure.get_figwidth() / columns
        )
        ax.set_title(panel_title(number, len(cover)))
    _legend(figure, LEGEND)
    return figure


@styled
def membership_map(graph: nx.Graph, population: PopulationLike, layout: Layout) -> Figure:
    """Draw the graph once, showing which vertices are in all covers, in some and in none."""
    figure, (ax,) = panels(1, columns=1, aspect=0.72)
    _draw_panel(ax, graph, layout, fills_of(population), figure.get_figwidth())
    _legend(figure, {"in all covers": INK, "in some": OPTIMUM, "in none": "white"})
    return figure


def save_cover_plot(graph: nx.Graph, population: PopulationLike, path: str | Path) -> None:
    """Save the figure of `covers_side_by_side` as PDF, PNG or SVG, according to the suffix."""
    require_plottable(graph, len(population), path)
    # With a fixed seed the layout depends only on the graph, so that two plots can be compared.
    figure = covers_side_by_side(graph, population, layout_of(graph, seed=0))
    try:
        Path(path).write_bytes(render(figure, Path(path).suffix.lower()[1:]))
    except OSError as error:
        raise InputError(f"Cannot write the plot to {str(path)!r}: {error.strerror}.") from None
