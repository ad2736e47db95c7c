"""A graph as its file gives it, and the one way from there to a simple graph."""

import re
from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass, field
from itertools import chain

import networkx as nx

from edo_lib.errors import InputError, counted, format_count
from edo_lib.graph_files.fields import fault, option, quote

MAX_VERTICES = 1_000_000
MAX_EDGES = 5_000_000

Id = int | str
# The ids that programs such as yEd, igraph and Gephi make up. Any other is the user's own name.
MADE_UP_ID = re.compile(r"n?\d+(\.0)?(::n\d+)*")
_PLAIN_INTEGER = re.compile(r"0|-?[1-9][0-9]{0,14}")


def require_size(*, vertices: int = 0, edges: int = 0, line: int | None = None) -> None:
    for count, limit, things in (vertices, MAX_VERTICES, "vertices"), (edges, MAX_EDGES, "edges"):
        if count > limit:
            excess = f"{format_count(count)} {things} are more than the limit of {limit:,}."
            raise fault(line, excess, "Use a smaller graph.")


class Caution(str):
    """A note on a choice that may be wrong, which `read_graph` gives as a warning too."""


@dataclass
class Draft:
    """Declared vertices with their names, if any, and edges as listed, repeats included."""

    format: str
    vertices: dict[Id, str | None] = field(default_factory=dict)
    edges: list[tuple[Id, Id]] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    directed: bool = False
    weighted: bool = False
    zeros: set[int] = field(default_factory=set)  # the places in `edges` of those of weight 0

    def join(self, u: Id, v: Id, *, zero: bool) -> None:
        if zero:
            self.zeros.add(len(self.edges))
        self.edges.append((u, v))

    def add_vertices(self, ids: Iterable[Id]) -> None:
        self.vertices.update(dict.fromkeys(ids))

    def number_vertices(self, count: int, edges: int, line: int) -> None:
        """Declare the vertices 1 to `count`, once both counts are known to be within limits."""
        require_size(vertices=count, edges=edges, line=line)
        self.add_vertices(range(1, count + 1))

    def separate_sides(self, sides: tuple[str, str], sizes: tuple[int, int]) -> None:
        """Tell apart the two sides of a bipartite graph, where each is numbered from 1."""
        require_size(vertices=sum(sizes))
        for side, size in zip(sides, sizes, strict=True):
            self.add_vertices(f"{side} {number}" for number in range(1, size + 1))
        left, right = sides
        self.edges = [(f"{left} {u}", f"{right} {v}") for u, v in self.edges]
        self.notes.append(f"Read as bipartite: '{left} 1' and '{right} 1' are different vertices.")

    def merge_mirrored(self) -> list[tuple[Id, Id]]:
        """Keep one of the two entries that a matrix has for an edge; return those with no twin."""
        has_twin: dict[tuple[Id, Id], bool] = {}
        kept = []
        for u, v in self.edges:
            if u != v and (v, u) in has_twin:
                has_twin[v, u] = True
            else:
                has_twin[u, v] = u == v
                kept.append((u, v))
        one_way = [edge for edge, found in has_twin.items() if not found]
        self.edges = kept
        self.directed |= bool(one_way)
        return one_way

    def ids(self) -> list[Id]:
        return list(dict.fromkeys(chain(self.vertices, chain.from_iterable(self.edges))))

    def finish(self, keep_zeros: bool | None) -> nx.Graph:
        """The simple graph on the file's labels; `notes` gains what that merged and dropped."""
        ids = self.ids()
        require_size(vertices=len(ids), edges=len(self.edges))
        if not ids:
            raise InputError("It has no vertices. Name the file that lists the edges.")
        if self.zeros and not keep_zeros:
            self.edges = [edge for i, edge in enumerate(self.edges) if i not in self.zeros]
            self.notes.append(
                f"Dropped {counted(len(self.zeros), 'pair')} of weight 0, as no tie is no edge. "
                f"To keep them, use {option('zeros', True)}."
            )
        names = self._names(ids)
        numbered = all(map(_PLAIN_INTEGER.fullmatch, names))
        labels: list[Id] = [int(name) if numbered else name for name in names]
        label = dict(zip(ids, labels, strict=True))
        graph = nx.Graph()
        graph.add_nodes_from(sorted(labels) if numbered else labels)
        graph.add_edges_from((label[u], label[v]) for u, v in self.edges)
        if self.directed:
            self.notes.append("Dropped the direction of the edges.")
        if self.weighted:
            self.notes.append("Dropped the weights.")
        if repeats := len(self.edges) - graph.number_of_edges():
            self.notes.append(f"Merged {counted(repeats, 'repeated or reversed edge')}.")
        if loops := nx.number_of_selfloops(graph):
            self.notes.append(
                f"Kept {counted(loops, 'self-loop')}: a looped vertex is in every cover."
            )
        return graph

    def _names(self, ids: list[Id]) -> list[str]:
        """A distinct text for each vertex: its name where it has one, else its id."""
        names = [self.vertices.get(v) or str(v) for v in ids]
        counts = Counter(names)
        if len(counts) == len(ids):
            return names
        shared = quote(counts.most_common(1)[0][0])
        names = [
            name if counts[name] == 1 else f"{name} ({v})"
            for name, v in zip(names, ids, strict=True)
        ]
        # A label that most vertices share is a category, not a name.
        if 2 * len(counts) > len(ids) == len(set(names)):
            self.notes.append(f"Added the id to labels that vertices share, such as {shared}.")
            return names
        self.notes.append(f"Used ids, because many vertices share a label, such as {shared}.")
        return [str(v) for v in ids]


@dataclass
class RecordDraft(Draft):
    """A draft from node and edge records that refer to each other by id, in any order."""

    edge_lines: list[int | None] = field(default_factory=list)

    def add_node(self, node: str | None, name: str | None, line: int | None) -> None:
        if node is None:
            raise fault(line, "a node has no id.")
        if node in self.vertices:
            raise fault(line, f"a second node has the id {quote(node)}.")
        self.vertices[node] = name
        if len(self.vertices) > MAX_VERTICES:
            require_size(vertices=len(self.vertices), line=line)

    def add_edge(
        self, source: str | None, target: str | None, line: int | None, *, zero: bool
    ) -> None:
        if source is None or target is None:
            raise fault(line, "an edge lacks a source or a target.")
        self.join(source, target, zero=zero)
        self.edge_lines.append(line)

    def checked(self) -> Draft:
        for line, edge in zip(self.edge_lines, self.edges, strict=True):
            for end in edge:
                if end not in self.vertices:
                    raise fault(
                        line,
                        f"an edge ends at {quote(str(end))}, the id of no node.",
                        "Add that node.",
                    )
        return self
