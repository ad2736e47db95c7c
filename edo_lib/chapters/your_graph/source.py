"""The chapter's graph and its k."""

from dataclasses import dataclass
from pathlib import Path

import networkx as nx

from edo_lib.errors import InputError, counted
from edo_lib.graph_files import load_graph
from edo_lib.paper.diversity import Individual
from edo_lib.paper.problem import CoverProblem
from edo_lib.presentation.text import escape
from edo_lib.solver import smallest_cover

MAX_VERTICES, MAX_EDGES = 10_000, 100_000
SOLVER_EVALUATIONS = 2_000_000


@dataclass(frozen=True)
class Source:
    graph: nx.Graph
    description: str  # Markdown


def _size(graph: nx.Graph) -> str:
    loops = nx.number_of_selfloops(graph)
    text = (
        f"{counted(len(graph), 'vertex', 'vertices')} and {counted(graph.size() - loops, 'edge')}"
    )
    return text + (f", besides {counted(loops, 'self-loop')}" if loops else "")


def read_source(
    path: str,
    format: str = "",
    index: int | None = None,
    encoding: str = "",
    header: bool | None = None,
    delimiter: str = "",
    columns: str = "",
    comments: bool | None = None,
) -> Source:
    """The reader's file, or the default graph if there is none. Empty options are detected."""
    if not path:
        graph = nx.Graph(nx.karate_club_graph())
        return Source(
            graph,
            "The graph is the karate club that Wayne Zachary observed "
            f"([1977](../book/references.md)), as networkx ships it: {_size(graph)}.",
        )
    file = load_graph(
        path,
        format or None,
        index=index,
        encoding=encoding or None,
        header=header,
        delimiter=delimiter or None,
        columns=columns or None,
        comments=comments,
    )
    if not 0 < len(file.graph) <= MAX_VERTICES or file.graph.size() > MAX_EDGES:
        raise InputError(
            f"The chapter takes 1 to {MAX_VERTICES:,} vertices and up to {MAX_EDGES:,} edges, but "
            f"the graph has {_size(file.graph)}. For a larger graph use `edo solve`."
        )
    return Source(
        file.graph,
        f"The graph is {escape(Path(path).name)}, read in the format {escape(file.format)}: "
        f"{_size(file.graph)}. {escape(' '.join(file.notes))}",
    )


@dataclass(frozen=True)
class Task:
    problem: CoverProblem
    first_cover: Individual
    description: str  # Markdown


def choose_k(graph: nx.Graph, k: int | None, slack: int, seed: int) -> Task:
    """Without a `k`, take `slack` more than the smallest cover found."""
    found = smallest_cover(graph, seed=seed, max_evaluations=SOLVER_EVALUATIONS)
    size = len(found.cover)
    problem = CoverProblem(graph, min(size + slack, len(graph)) if k is None else k)
    if problem.k < size:
        verdict = "exists" if found.proved else "was found"
        raise InputError(
            f"No cover of size k = {problem.k:,} {verdict}. The smallest one found has "
            f"{counted(size, 'vertex', 'vertices')}: choose k ≥ {size:,}."
        )
    which = "Its smallest cover" if found.proved else "The smallest cover that we found"
    text = f"{which} has {counted(size, 'vertex', 'vertices')}, and we allow $k$ = {problem.k:,}."
    return Task(problem, found.cover, text)
