"""Draw covers on their graph as SVG text, for a Python without matplotlib, such as a browser's."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from html import escape
from math import ceil
from typing import NoReturn

import networkx as nx
import numpy as np

from edo_lib.errors import INSTALL_INSTEAD
from edo_lib.paper.diversity import Population, Vertex
from edo_lib.presentation.colours import GREY, INK, PALE
from edo_lib.presentation.cover_pictures import LEGEND, column_count, fills_of, short_label
from edo_lib.presentation.layout import Layout

# All lengths are in pixels.
_WIDTH = 600
_HEIGHT_OF_TITLE = 24
_HEIGHT_OF_LEGEND = 36
_MAX_SIDE = 420  # of a panel
_MAX_RADIUS = 15
_MIN_RADIUS_AROUND_LABEL = 7
_MIN_AREA_PER_LABEL = 2_200
_FONT_SIZE = 16
_LABEL_FONT_SIZE = 11


@dataclass(frozen=True, repr=False)
class SvgPicture:
    """A picture with one titled panel for each cover. It displays itself as Jupyter expects."""

    graph: nx.Graph
    covers: Population
    layout: Layout
    titles: Sequence[str]

    def __repr__(self) -> str:
        """Describe the picture in words, which also serve as its alternative text."""
        panels = [
            f"{title} {{{', '.join(short_label(v) for v in self.graph if v in cover)}}}"
            for title, cover in zip(self.titles, self.covers, strict=True)
        ]
        return f"A picture of the graph with {'; '.join(panels)}"

    def __getattr__(self, name: str) -> NoReturn:
        raise AttributeError(
            f"Without matplotlib a picture can only be displayed, and has no {name!r}. "
            + INSTALL_INSTEAD
        )

    def _repr_svg_(self) -> str:
        columns = column_count(len(self.covers))
        width = _WIDTH / columns
        side = min(width, _MAX_SIDE)
        points, panel_height = _fit(self.layout, width, side)
        height = ceil(len(self.covers) / columns) * panel_height + _HEIGHT_OF_LEGEND
        fills = fills_of(self.covers)
        parts = [
            f'<svg xmlns="http://www.w3.org/2000/svg" width="{_WIDTH}" height="{height:.0f}" '
            f'viewBox="0 0 {_WIDTH} {height:.0f}" font-family="sans-serif" text-anchor="middle">',
            '<rect width="100%" height="100%" fill="white"/>',
        ]
        for index, (title, cover) in enumerate(zip(self.titles, self.covers, strict=True)):
            row, column = divmod(index, columns)
            parts += [
                f'<g transform="translate({column * width:.1f} {row * panel_height:.1f})">',
                _text(width / 2, 0.7 * _HEIGHT_OF_TITLE, title, min(_FONT_SIZE, width / 15)),
                _edges(self.graph, points),
                *_vertices(points, {v: fills[v] for v in cover}, side),
                "</g>",
            ]
        return "".join([*parts, *_legend(height - _HEIGHT_OF_LEGEND / 2), "</svg>"])


def _fit(layout: Layout, width: float, side: float) -> tuple[Layout, float]:
    """Scale a layout to fit a square in a panel of this width. Return the panel's height too."""
    points = np.array(list(layout.values()), dtype=float) * (1, -1)  # SVG's y axis points down
    points -= points.min(axis=0)
    margin = 0.14 * side
    points *= (side - 2 * margin) / (points.max() or 1)
    used_width, used_height = points.max(axis=0)
    points += (width - used_width) / 2, _HEIGHT_OF_TITLE + 0.7 * margin
    fitted = {v: (x, y) for v, (x, y) in zip(layout, points.tolist(), strict=True)}
    return fitted, _HEIGHT_OF_TITLE + used_height + 1.4 * margin


def _edges(graph: nx.Graph, points: Layout) -> str:
    lines = [f"M{_point(*points[u])}L{_point(*points[v])}" for u, v in graph.edges]
    return f'<path d="{"".join(lines)}" stroke="{GREY if len(lines) < 40 else PALE}"/>'


def _vertices(points: Layout, fills: Mapping[Vertex, str], side: float) -> Iterator[str]:
    """Yield the vertices and their labels, which go inside or above them if there is room."""
    labels = {v: short_label(v) for v in points}
    radius = min(max(0.14 * side / len(points) ** 0.5, 1.5), _MAX_RADIUS)
    if radius >= _MIN_RADIUS_AROUND_LABEL and max(map(len, labels.values())) <= 2:
        for v, (x, y) in points.items():
            yield _circle(x, y, radius, fills.get(v, "white"))
            yield _text(x, y, labels[v], 1.15 * radius, "white" if fills.get(v) == INK else INK)
        return
    radius = min(radius, _MIN_RADIUS_AROUND_LABEL)
    for v, (x, y) in points.items():
        yield _circle(x, y, radius, fills.get(v, "white"))
    if len(points) * _MIN_AREA_PER_LABEL <= side**2:
        for v, (x, y) in points.items():
            yield _text(x, y - radius - 0.6 * _LABEL_FONT_SIZE, labels[v], _LABEL_FONT_SIZE)


def _legend(y: float) -> Iterator[str]:
    for index, (meaning, colour) in enumerate(LEGEND.items()):
        x = (index + 0.5) * _WIDTH / len(LEGEND) - _FONT_SIZE * (0.22 * len(meaning) + 0.5)
        yield _circle(x, y, _FONT_SIZE / 2, colour)
        yield f'<g text-anchor="start">{_text(x + _FONT_SIZE, y, meaning, _FONT_SIZE)}</g>'


def _point(x: float, y: float) -> str:
    return f"{x:.1f} {y:.1f}"


def _circle(x: float, y: float, radius: float, fill: str) -> str:
    return f'<circle cx="{x:.1f}" cy="{y:.1f}" r="{radius:.1f}" fill="{fill}" stroke="{INK}"/>'


def _text(x: float, y: float, text: str, size: float, colour: str = INK) -> str:
    """Return a text element whose middle is at the height y."""
    return (
        f'<text x="{x:.1f}" y="{y + 0.35 * size:.1f}" font-size="{size:.1f}" fill="{colour}">'
        f"{escape(text)}</text>"
    )
