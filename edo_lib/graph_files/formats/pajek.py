"""Pajek networks and projects, with edges in any number of sections, lists or matrices."""

import re
from dataclasses import dataclass, field

from edo_lib.graph_files.draft import Draft
from edo_lib.graph_files.fields import (
    fault,
    is_whole,
    is_zero,
    miscount,
    quote,
    value,
    vertex_number,
    whole,
)
from edo_lib.graph_files.options import Options

_HEADING = re.compile(r"\*\s*([a-zA-Z]*)(.*)")
# A name is in double or single quotes, or its line ends its quote, or it is one word.
_NAME = re.compile(r""""(.*?)"(?=\s|$)|'(.*?)'(?=\s|$)|"([^"]*)$|([^"\s]\S*|$)""")
_EDGE_SECTIONS = ("edges", "arcs", "edgeslist", "arcslist", "matrix")
_VERTEX_DATA = ("partition", "vector", "permutation", "cluster", "hierarchy")


@dataclass
class _Section:
    line: int
    kind: str
    arguments: list[str]
    rows: list[tuple[int, str]] = field(default_factory=list)

    @property
    def last_line(self) -> int:
        return self.rows[-1][0] if self.rows else self.line


def read_pajek(text: str, options: Options) -> Draft:
    vertices, *sections = options.pick(_networks(text))
    n = whole("".join(vertices.arguments[:1]), vertices.line)
    draft = Draft("pajek")
    draft.number_vertices(n, 0, vertices.line)
    _name_vertices(draft, vertices)
    if not sections:
        raise fault(
            vertices.last_line,
            "no *Edges or *Arcs section follows the vertices, as if the file were cut short.",
        )
    for section in sections:
        if section.kind == "matrix":
            _add_matrix(draft, section, vertices)
        else:
            _add_edges(draft, section)
        # Some writers, though not Pajek itself, give the number of edges after the heading.
        count = "".join(section.arguments[:1])
        if section.kind in ("edges", "arcs") and is_whole(count) and len(section.rows) < int(count):
            raise miscount(text, len(section.rows), int(count), "edges", section.line)
    return draft


def _networks(text: str) -> list[list[_Section]]:
    """For each network, its vertex section and then its edge sections."""
    networks: list[list[_Section]] = []
    section, in_network = None, True
    for line, content in enumerate(text.split("\n"), start=1):
        if not (row := content.strip()) or row[0] in "%#":
            continue
        if heading := _HEADING.match(row):
            section = _Section(line, heading[1].lower(), heading[2].split())
            if section.kind == "network" or section.kind in _VERTEX_DATA:
                in_network = section.kind == "network"
            elif in_network and section.kind == "vertices":
                networks.append([section])
            elif in_network and networks and section.kind in _EDGE_SECTIONS:
                networks[-1].append(section)
            elif in_network and section.kind != "description":
                raise fault(line, f"{quote(row)} is no section, or comes before *Vertices.")
        elif section is None or section.kind == "network":
            raise fault(line, f"expected *Vertices, but found {quote(row)}.")
        else:
            section.rows.append((line, row))
    return networks


def _name_vertices(draft: Draft, section: _Section) -> None:
    for line, row in section.rows:
        number, *rest = row.split(maxsplit=1)
        vertex = vertex_number(number, len(draft.vertices), line)
        if draft.vertices[vertex] is not None:
            raise fault(
                line, f"vertex {vertex} is listed twice.", "If the edges begin here, add *Edges."
            )
        name = _NAME.match("".join(rest))
        if name is None:
            raise fault(line, "the quote around this name is not closed.")
        draft.vertices[vertex] = name[name.lastindex or 0]


def _add_edges(draft: Draft, section: _Section) -> None:
    """A row is an edge and its weight or, in a list, a vertex and its neighbours."""
    draft.directed |= section.kind.startswith("arcs") and bool(section.rows)
    for line, row in section.rows:
        words = row.split()
        if words[0].endswith(":"):  # the number of a relation
            del words[0]
        zero = False
        if not section.kind.endswith("list"):
            if len(words) < 2:
                raise fault(line, f"expected two vertex numbers, but found {quote(row)}.")
            draft.weighted |= words[2:3] not in ([], ["1"], ["1.0"])
            zero = is_zero("".join(words[2:3]))
            del words[2:]
        ends = [vertex_number(word.removeprefix("-"), len(draft.vertices), line) for word in words]
        for end in ends[1:]:
            draft.join(ends[0], end, zero=zero)


def _add_matrix(draft: Draft, section: _Section, vertices: _Section) -> None:
    """In a two-mode network the rows are the first vertices and the columns are the rest."""
    n = len(draft.vertices)
    offset = whole(vertices.arguments[1], vertices.line) if vertices.arguments[1:] else 0
    height, width = offset or n, n - offset
    entries = [value(word, line) for line, row in section.rows for word in row.split()]
    if len(entries) != height * width:
        raise fault(
            section.last_line,
            f"the matrix ends after {len(entries):,} entries, not {height:,} × {width:,}.",
        )
    matrix = Draft("pajek")
    matrix.edges = [(i // width + 1, offset + i % width + 1) for i, x in enumerate(entries) if x]
    matrix.merge_mirrored()
    draft.edges += matrix.edges
    draft.directed |= matrix.directed and not offset
    draft.weighted |= not set(entries) <= {0, 1}
